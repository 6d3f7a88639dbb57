"""A list of codes: one on each line, or a JSON list of lists."""

import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from solver.errors import InputError
from solver.files.readers.contents import decoded, file_contents, split_lines
from solver.files.readers.json_tables import parsed_json
from solver.model.codes import Code, parse_code

_FLOAT = re.compile(r"(?<![\w.])\d+(?:(?:\.\d*|,\d{6,})(?:[eE][+-]?\d{1,3})?|[eE][+-]\d{1,3})(?![\w.])")
"""A comma is a decimal mark only before more digits than a symbol could have."""


def read_codes(path: Path) -> tuple[Code, ...]:
    """Each code once, in any spelling. Blank lines, # comments and a heading `code` are skipped."""
    codes: dict[Code, None] = {}
    try:
        lines = [line.partition("#")[0] for line in split_lines(decoded(file_contents(path)))]
        whole = "\n".join(lines)
        for place, text in _from_json(whole) if re.match(r"\s*\[\s*\[", whole) else _from_lines(lines):
            try:
                codes[parse_code(_FLOAT.sub(_whole, text))] = None
            except InputError as error:
                raise InputError(f"{place}: {error}") from None
        if not codes:
            raise InputError("it has none: write one on each line")
    except InputError as error:
        raise InputError(f"cannot read codes from {str(path)!r}: {error}", "codes") from None
    return tuple(codes)


def _from_lines(lines: list[str]) -> Iterator[tuple[str, str]]:
    for place, line in enumerate(lines, start=1):
        # A spreadsheet quotes a cell with commas, and pads short rows. A list quotes lettered symbols.
        text = re.sub("[\"']", " ", line).strip().rstrip(",; \t")
        if text and text.lower() not in ("code", "codes"):
            yield f"line {place:,}", text


def _from_json(text: str) -> Iterator[tuple[str, str]]:
    for place, symbols in enumerate(parsed_json(text), start=1):
        if not isinstance(symbols, list) or not all(isinstance(symbol, int | str) for symbol in symbols):
            raise InputError(f"item {place:,} is not a list of symbols: write a list like [[1], [1, -1]]")
        yield f"item {place:,}", ", ".join(map(str, symbols))


def _whole(found: re.Match[str]) -> str:
    """`numpy.savetxt` writes 1 as 1.000000000000000000e+00. Any other value is left to be refused."""
    value = Decimal(found[0].replace(",", "."))
    return str(int(value)) if value == value.to_integral_value() and value < 10**6 else found[0]
