"""Pointing out the lines of a sweep that an earlier gapsol may have got wrong."""

from __future__ import annotations

from pathlib import Path

from gapsol_tui.cli import streams
from gapsol_tui.cli.computing import computing
from solver import sweep


def point_out(old: sweep.OldLines, path: Path) -> dict[str, int]:
    """Warn of them, and return their counts as keys for `--json`."""
    doubt = sweep.Doubt()
    if old.points:
        with computing() as line:
            for step in old.doubt():
                if isinstance(step, sweep.Doubt):
                    doubt = step
                else:
                    line.progress = step
    if doubt.message:
        streams.tell(f"in {str(path)!r}, {doubt.message}")
    return {"suspect": doubt.lines, "unchecked": doubt.unchecked}
