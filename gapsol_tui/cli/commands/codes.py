"""`gapsol codes`: one code of each class under negation and mirror."""

from argparse import ArgumentParser, Namespace

from gapsol_tui.cli import options, streams
from gapsol_tui.cli.command import Command
from solver.classes import code_classes, count_classes, gap_of_alphabet
from solver.codes import MAX_SYMBOLS, format_code, whole_symbols
from solver.errors import InputError
from solver.parsing import parse_whole

MAX_LISTED = 1_000_000


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the codes").add_argument
    add("--symbols", default="3", metavar="N", help="the alphabet's size, 2n + 1 in gap n (default: 3)")
    add("--max-length", default="3", metavar="M", help="the most wells in a code (default: 3)")
    options.add_output(parser)


def run(arguments: Namespace) -> int:
    L = gap_of_alphabet(arguments.symbols)
    longest = parse_whole(arguments.max_length, "max-length", 1, MAX_SYMBOLS)
    count, codes = _count(L, longest), code_classes(2 * L + 1, longest)
    if arguments.json:
        from solver.files.document import envelope
        from solver.files.jsontext import Verbatim, json_pieces

        keys = {"symbols": 2 * L + 1, "L": L, "max_length": longest, "count": count}
        listed = (Verbatim(list(code)) for code in codes)
        streams.write(json_pieces(envelope("codes") | keys | {"codes": listed}))
    else:
        streams.write(f"{format_code(code)}\n" for code in codes)
        streams.tell(f"{count:,} class{'es' * (count > 1)} under negation and mirror, in gap {L}")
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


COMMAND = Command(
    name="codes",
    summary="list one code of each class under negation and mirror",
    examples=("--symbols 3 --max-length 4", "--symbols 5 --max-length 2 --json"),
    add_options=add_options,
    run=run,
)
