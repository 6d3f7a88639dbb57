"""`gapsol codes`: one code of each class under negation and, if it is wanted, the mirror."""

from __future__ import annotations

import json
from argparse import Namespace
from dataclasses import replace

from gapsol_tui.cli import options, streams
from gapsol_tui.cli.computing import computing
from gapsol_tui.features.codes.options import CodesOptions
from solver import files, linear, orbit
from solver.errors import InputError
from solver.files import Verbatim, json_pieces
from solver.model import Alphabets, format_code

MAX_LISTED = 1_000_000
_MOST_CELLS = 200


def run(arguments: Namespace) -> int:
    chosen = CodesOptions.from_arguments(arguments)
    found, longest = _alphabets(chosen, arguments), chosen.max_length
    count, codes = _count(found, longest), found.classes(longest)
    if arguments.json:
        keys = {"symbols": len(found.cells[0]), "L": found.L, "max_length": longest, "count": count}
        keys |= {} if found.mirror else {"mirror": False}
        own = {"alphabets": found.cells} if options.equation_given(arguments) else {}
        listed = (Verbatim(json.dumps(code)) for code in codes)
        streams.write(json_pieces(files.envelope("codes") | keys | own | {"codes": listed}))
        return 0
    streams.write(f"{format_code(code)}\n" for code in codes)
    symmetries, where = "negation and mirror" if found.mirror else "negation", f"in gap {found.L}"
    if options.equation_given(arguments):
        where = "of the symbols " + " | ".join(map(format_code, found.cells))
    streams.tell(f"{count:,} class{'es' if count != 1 else ''} under {symmetries}, {where}")
    return 0


def _alphabets(chosen: CodesOptions, arguments: Namespace) -> Alphabets:
    if not options.equation_given(arguments):
        return Alphabets.whole((chosen.symbols or 3) // 2, not chosen.no_mirror)
    if chosen.symbols:
        raise InputError("an equation has its own alphabet: leave out --symbols", "symbols")
    linear.find_gap(equation := options.equation(arguments))
    if not equation.alike and chosen.max_length > _MOST_CELLS:
        raise InputError(f"where the cells differ, take --max-length {_MOST_CELLS} or less", "max-length")
    with computing():
        found = orbit.alphabets(equation, chosen.max_length)
    return replace(found, mirror=found.mirror and not chosen.no_mirror)


def _count(found: Alphabets, longest: int) -> int:
    count = 0
    for length in range(1, longest + 1):
        count += found.count(length)
        if count > MAX_LISTED:
            raise InputError(
                f"{len(found.cells[0])} symbols in up to {longest:,} wells make more than {MAX_LISTED:,} "
                f"classes, the limit: take --max-length {length - 1} or less",
                "max-length",
            )
    return count
