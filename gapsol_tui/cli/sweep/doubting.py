"""Pointing out the lines of a sweep that an earlier gapsol may have got wrong."""

from pathlib import Path

from gapsol_tui.cli import streams
from gapsol_tui.cli.computing import computing
from solver.records import Progress
from solver.steps import finished
from solver.sweep.suspects import Doubt, OldLines


def point_out(old: OldLines, path: Path) -> dict[str, int]:
    """Warn of them, and return their counts as keys for `--json`."""
    doubt = Doubt()
    if old.points:
        with computing() as line:
            line.progress = Progress("checking the lines of gapsol 0.1.0")
            doubt = finished(old.doubt())
    if doubt.message:
        streams.tell(f"in {str(path)!r}, {doubt.message}")
    return {"suspect": doubt.lines, "unchecked": doubt.unchecked}
