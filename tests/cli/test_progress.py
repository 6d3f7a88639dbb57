import threading

from gapsol_tui.cli import computing, streams
from gapsol_tui.cli.computing import LOG_SECONDS, QUIET_SECONDS, ProgressLine
from solver.model.records import Progress


def test_a_log_gets_nothing_at_first_and_then_few_plain_lines(capsys):
    line = ProgressLine(Progress("refining", 0.5))
    line.show(QUIET_SECONDS - 0.1)
    assert capsys.readouterr() == ("", "")
    for second in range(int(QUIET_SECONDS + LOG_SECONDS) + 5):
        line.show(second)
    assert capsys.readouterr() == ("", "gapsol: refining, 50% [3 s]\ngapsol: refining, 50% [33 s]\n")


def test_a_terminal_gets_one_line_that_is_rewritten_and_erased(terminal):
    screen = terminal("stderr")
    with ProgressLine(Progress("compiling")) as line:
        line.show(5)
        line.show(5.5)
        line.progress = Progress("x" * 200)
        line.show(6)
    assert screen.getvalue().split("\r\x1b[K") == ["", "gapsol: compiling [5 s]", "gapsol: " + "x" * 71, ""]


def test_progress_appears_while_the_work_yields_nothing(monkeypatch):
    shown = threading.Event()
    monkeypatch.setattr(computing, "QUIET_SECONDS", 0)
    monkeypatch.setattr(streams, "aside", lambda text: shown.set())
    with ProgressLine(Progress("compiling")):
        assert shown.wait(60)
