"""Octave's own text files, which its `save` writes by default."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from solver.errors import InputError
from solver.files.readers.cells import SEPARATORS, cells, comment, number
from solver.files.readers.columns import Column
from solver.files.readers.contents import Budget
from solver.files.readers.variables import Name, Variables, unreadable
from solver.numbers.parsing import quoted

_START = re.compile(
    r"""[#%] name: .*\s*["']?[#%] type: [\w ]*(?:matrix|scalar|range|string|struct|cell|bool)\W*$""",
    re.MULTILINE,
)
_KEY = re.compile(r"\s*(\w+):\s*(.*)")
_NUMERIC = re.compile(r"(?:float |u?int\d+ )?(?:complex )?(?:matrix|scalar)|bool(?: matrix)?|null_matrix")


@dataclass
class _Block:
    """A variable's `# key: value` lines, and the others with their places."""

    place: int
    keys: dict[str, str] = field(default_factory=dict)
    rows: list[tuple[int, str]] = field(default_factory=list)

    @property
    def kind(self) -> str:
        return self.keys.get("type", "").removeprefix("global ")

    def shape(self) -> tuple[int, ...]:
        if "ndims" in self.keys:
            return tuple(map(int, re.findall(r"\d+", self.rows[0][1])))
        return int(self.keys.get("rows", 1)), int(self.keys.get("columns", 1))


def is_octave(lines: list[str]) -> bool:
    return bool(_START.search("\n".join(line[:200] for line in lines[:200])))


def read_octave(lines: list[str]) -> Variables:
    variables: Variables = {}
    blocks, budget = _blocks(lines), Budget()
    for block in blocks:
        try:
            for name, value in _flattened((block.keys["name"],), block, blocks, budget):
                if variables.setdefault(name, value) is not value:
                    raise InputError(f"it holds {quoted('/'.join(name))} twice: save one profile in a file")
        except InputError:
            raise
        except (ValueError, LookupError, TypeError, RuntimeError):
            raise InputError(
                f"the variable on line {block.place} is damaged or cut short: save it again"
            ) from None
    return variables


def expanded_range(base: float, limit: float, increment: float, *, budget: Budget) -> Column:
    """`base:increment:limit`, whose last value may pass the limit by a rounding."""
    steps = (limit - base) / increment if increment else limit - 1
    budget.spend(8 * max(steps, 0))
    return base + increment * np.arange(math.floor(steps + 1e-6) + 1)


def _blocks(lines: list[str]) -> Iterator[_Block]:
    block, letters = _Block(0), 0
    for place, line in enumerate(lines, start=1):
        remark = None if letters > 0 else comment(line)
        if remark is None:
            if letters > 0 or line.strip(' \t,;"'):
                block.rows.append((place, line))
            letters -= len(line.encode()) + 1
        elif entry := _KEY.match(remark):
            key, value = entry[1], entry[2].strip(" \t,;|\"'\xa0")
            if key == "name":
                yield from [block] if block.place else []
                block = _Block(place)
            block.keys.setdefault(key, value)
            if key == "length" and block.kind.endswith("string") and re.fullmatch("[0-9]{1,9}", value):
                letters = int(value)
    yield from [block] if block.place else []


def _flattened(
    name: Name, block: _Block, rest: Iterator[_Block], budget: Budget
) -> Iterator[tuple[Name, Column | InputError]]:
    """The members of a struct or a cell are the blocks that follow it."""
    kind = block.kind
    if kind.endswith("string"):
        yield name, np.array("\n".join(line for _, line in block.rows))
    elif kind in ("range", "double_range"):
        yield name, expanded_range(*_numbers(block.rows, 3).tolist(), budget=budget)
    elif _NUMERIC.fullmatch(kind):
        yield name, _matrix(block)
    elif kind == "cell":
        for k in range(count := math.prod(block.shape())):
            yield from _flattened((*name, str(k + 1)) if count > 1 else name, next(rest), rest, budget)
    else:
        # A function keeps copies of the variables that it uses. They are not the file's own.
        if not kind.endswith("struct"):
            yield name, unreadable(name, f"of the type {quoted(kind)}")
        for _ in range(int(block.keys.get("length", 0))):
            member = next(rest)
            inner = list(_flattened((*name, member.keys["name"]), member, rest, budget))
            yield from inner if kind.endswith("struct") else []


def _matrix(block: _Block) -> Column:
    shape = block.shape()
    if "ndims" in block.keys:
        return _numbers(block.rows[1:], 1).reshape(shape, order="F")
    return _numbers(block.rows, shape[1]).reshape(shape)


def _numbers(rows: list[tuple[int, str]], width: int) -> Column:
    values: list[complex | None] = []
    for place, line in rows:
        for separator in reversed(SEPARATORS):
            row = [math.nan if cell == "NA" else number(cell) for cell in cells(line, separator)]
            if len(row) == width and None not in row:
                break
        else:
            raise InputError(
                f"line {place} ({quoted(line.strip())}) is not {width:,} number{'s' if width > 1 else ''},"
                " as the lines above it state: mend it, or save it again"
            )
        values += row
    return np.array(values)
