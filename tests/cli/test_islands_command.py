import json
import subprocess
import sys


def islands(*arguments):
    command = [sys.executable, "-m", "gapsol_tui", "islands", *arguments]
    return subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout


def test_the_document():
    found = json.loads(islands("--omega", "4", "-A", "-10", "--json"))
    assert (found["format"], found["count"], found["coded"]) == (1, 5, True)
    assert [island["symbol"] for island in found["islands"]] == [-2, -1, 0, 1, 2]
    assert found["islands"][2]["fixed_point"] == {"psi": 0, "dpsi": 0}


def test_the_text_says_what_fails():
    text = islands("--omega", "1", "-A", "-1")
    assert "not coded: Hypotheses 1 and 2 fail" in text
    assert "evidence, not proof" in text
