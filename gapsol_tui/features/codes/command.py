"""`gapsol codes`: one code of each class under negation and mirror."""

from __future__ import annotations

from argparse import Namespace

from gapsol_tui.cli import streams
from gapsol_tui.features.codes.options import CodesOptions
from solver import files
from solver.errors import InputError
from solver.files import Verbatim, json_pieces
from solver.model import code_classes, count_classes, format_code, whole_symbols

MAX_LISTED = 1_000_000


def run(arguments: Namespace) -> int:
    chosen = CodesOptions.from_arguments(arguments)
    L, longest = chosen.symbols // 2, chosen.max_length
    count, codes = _count(L, longest), code_classes(2 * L + 1, longest)
    if arguments.json:
        keys = {"symbols": 2 * L + 1, "L": L, "max_length": longest, "count": count}
        listed = (Verbatim(list(code)) for code in codes)
        streams.write(json_pieces(files.envelope("codes") | keys | {"codes": listed}))
    else:
        streams.write(f"{format_code(code)}\n" for code in codes)
        streams.tell(f"{count:,} class{'es' if count > 1 else ''} under negation and mirror, in gap {L}")
    return 0


def _count(L: int, longest: int) -> int:
    count = 0
    for length in range(1, longest + 1):
        count += count_classes(whole_symbols(L), length)
        if count > MAX_LISTED:
            raise InputError(
                f"{2 * L + 1} symbols in up to {longest:,} wells make more than {MAX_LISTED:,} classes, "
                f"the limit: take --max-length {length - 1} or less",
                "max-length",
            )
    return count
