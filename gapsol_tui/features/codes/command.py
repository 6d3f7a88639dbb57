"""`gapsol codes`: one code of each class under negation and, if it is wanted, the mirror."""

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
    L, longest, mirror = chosen.symbols // 2, chosen.max_length, not chosen.no_mirror
    count, codes = _count(L, longest, mirror), code_classes(2 * L + 1, longest, mirror)
    if arguments.json:
        keys = {"symbols": 2 * L + 1, "L": L, "max_length": longest, "count": count}
        keys |= {} if mirror else {"mirror": False}
        listed = (Verbatim(list(code)) for code in codes)
        streams.write(json_pieces(files.envelope("codes") | keys | {"codes": listed}))
    else:
        streams.write(f"{format_code(code)}\n" for code in codes)
        symmetries = "negation and mirror" if mirror else "negation"
        streams.tell(f"{count:,} class{'es' if count > 1 else ''} under {symmetries}, in gap {L}")
    return 0


def _count(L: int, longest: int, mirror: bool) -> int:
    count = 0
    for length in range(1, longest + 1):
        count += count_classes(whole_symbols(L), length, mirror)
        if count > MAX_LISTED:
            raise InputError(
                f"{2 * L + 1} symbols in up to {longest:,} wells make more than {MAX_LISTED:,} classes, "
                f"the limit: take --max-length {length - 1} or less",
                "max-length",
            )
    return count
