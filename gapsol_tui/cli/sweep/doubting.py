"""Pointing out the lines of a sweep that an earlier gapsol may have got wrong."""

from pathlib import Path

from gapsol_tui.cli import streams
from gapsol_tui.cli.computing import computing
from solver.sweep.suspects import Doubt, OldLines


def point_out(old: OldLines, path: Path) -> dict[str, int]:
    """Warn of them, and return their counts as keys for `--json`."""
    doubt = Doubt()
    if old.points:
        with computing() as line:
            for step in old.doubt():
                if isinstance(step, Doubt):
                    doubt = step
                else:
                    line.progress = step
    if doubt.message:
        streams.tell(f"in {str(path)!r}, {doubt.message}")
    return {"suspect": doubt.lines, "unchecked": doubt.unchecked}
