import re
from pathlib import Path

from gapsol_tui.features.sweep import view as sweep

STORED = Path(__file__).parents[1] / "files" / "stored"
LINES = (STORED / "sweep1.jsonl").read_text().splitlines(keepends=True)


async def test_a_growing_sweep_is_sorted_filtered_mapped_and_opened(explore, until, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sweep, "POLL_SECONDS", 0.02)
    Path("notes").write_text("[b]no\n")
    (file := Path("[i]s.jsonl")).write_text("".join(LINES[:4]) + LINES[4][:50])
    async with explore(size=(80, 24)) as user:
        await user.press("O", *"notes", "enter")
        assert "line 1 is not one of a sweep ('[b]no')" in user.prose(user.app.overlay)
        await user.press("ctrl+u", "[", "tab", "enter")
        await until(lambda: "[i]s.jsonl  4 cases" in user.read())
        with file.open("a") as growing:
            growing.write(LINES[4][50:] + "".join(LINES[5:]))
        await until(lambda: "9 cases" in user.read())

        await user.press("m")
        assert re.search(r"-1,1 │E +E +x", user.read())
        await user.press("m", "f", *"N>>", "enter")
        assert "must be a finite number" in user.prose()
        await user.press("ctrl+u", *"unstable", "enter", "s", "s", "s", "S")
        norms = [float(norm) for norm in re.findall(r"(\d+\.\d{5,}) +unstable", user.read())]
        assert "3 of 9 cases" in user.read() and norms[0] > norms[1]

        await user.press("down", "enter")
        assert "ω 1.3 " in user.prose() and str(norms[1])[:6] in user.read()
        await user.press("(")
        file.write_text(LINES[0])
        await until(lambda: "1 of 1 case" in user.read())


async def test_suspect_lines_are_marked_and_a_lettered_code_opens(explore, until, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    old = (STORED / "sweep1-wells.jsonl").read_text()
    case = next(line for line in old.splitlines() if '"omega": -24, "A": -50, "code": [1]' in line)
    Path("s").write_text(old + case.replace('"code": [1]', '"code": ["1a"], "program": "gapsol 0.2.0"'))
    async with explore(size=(80, 24)) as user:
        await user.press("O", "s", "enter")
        await until(lambda: "2 lines from gapsol 0.1.0 may be wrong" in user.prose())
        assert user.read().count(", suspect") == 2
        await user.press("m", "m", "f", *"1a", "enter", "enter")
        assert "5.96738777" in user.read()


async def test_a_sweep_is_started_from_its_view_and_spares_other_files(explore, until, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sweep1.jsonl").write_text("notes\n")
    async with explore(size=(80, 24)) as user:
        await user.press("9", "N", "down", "down", "ctrl+u", "1", "down", "down", "ctrl+u", "1", "down")
        assert "sweep2.jsonl" in user.read()
        await user.press("ctrl+u", *"sweep1.jsonl", "enter")
        assert "line 1 is not one of a sweep" in user.prose(user.app.overlay)
        await user.press("ctrl+u", "s", "enter", "x")
        assert "Stopped. The lines are kept" in user.prose()
        await user.press("N", "enter", "m")
        await until(lambda: re.search(r"▶1 │ stable", user.read()) and "Sweeping" not in user.read())
    assert Path("sweep1.jsonl").read_text() == "notes\n" and Path("s").read_text().count("\n") == 1
