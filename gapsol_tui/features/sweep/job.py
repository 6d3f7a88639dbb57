"""The jobs that read what has been added to a sweep's file, and check its old lines."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from gapsol_tui.features.sweep.gaps import Gaps, gap_of
from solver import sweep
from solver.sweep import Record, Row, check_settings, opened, read_lines, row_of

MOST_ROWS = 1_000_000
_BATCH = 5000


class Mark(NamedTuple):
    """How far the file has been read. `tail` is the line before that place, by which it is known again."""

    offset: int = 0
    number: int = 0
    tail: bytes = b""
    settings: Record | None = None


class Batch(NamedTuple):
    """With `fresh`, the rows so far are void: the file has been replaced."""

    rows: list[Row]
    mark: Mark
    fresh: bool
    old: sweep.OldLines
    gaps: Gaps


def read_on(path: str, mark: Mark) -> Iterator[Batch | None]:
    with opened(Path(path)) as file:
        if os.pread(file.fileno(), len(mark.tail), mark.offset - len(mark.tail)) != mark.tail:
            mark = Mark()
        file.seek(mark.offset)
        rows, fresh, old = [], not mark.offset, sweep.OldLines()
        gaps: Gaps = {}
        for line in read_lines(file, mark.number):
            # The last line may be half written.
            if line.number > MOST_ROWS or not (line.record or line.text.endswith(b"\n")):
                break
            settings = mark.settings
            if line.record:
                settings = settings or line.record["settings"]
                check_settings(line, settings, "the first line")
                rows.append(row_of(line.record))
                gaps |= gap_of(line.record)
                old.see(line.record)
            mark = Mark(line.end, line.number, line.text, settings)
            if len(rows) == _BATCH:
                yield Batch(rows, mark, fresh, old, gaps)
                rows, fresh, old, gaps = [], False, sweep.OldLines(), {}
            elif line.number % 200 == 0:
                yield None
        yield Batch(rows, mark, fresh, old, gaps)


def check_old(old: sweep.OldLines) -> Iterator[sweep.Doubt | None]:
    return (step if isinstance(step, sweep.Doubt) else None for step in old.doubt())
