"""Classes of codes: those whose solitons differ only by ψ → −ψ and x → −x."""

from collections.abc import Iterator
from itertools import chain, product

from solver.codes import MAX_SYMBOLS, Code, mirrored, negated
from solver.equation import MAX_GAP
from solver.errors import InputError
from solver.parsing import Number, parse_whole, quoted


def code_classes(symbols: Number, max_length: Number) -> Iterator[Code]:
    """One code of each class, of up to `max_length` wells, in the alphabet of `symbols` = 2L + 1 symbols.

    The codes are made as they are asked for: shorter first, then larger symbols first, then plus before
    minus. Each is the first of its class in that order. Bad input raises `InputError` at the call.
    """
    L, longest = gap_of_alphabet(symbols), parse_whole(max_length, "max-length", 1, MAX_SYMBOLS)
    return chain.from_iterable(_of_length(L, length) for length in range(1, longest + 1))


def gap_of_alphabet(symbols: Number) -> int:
    """The L whose alphabet has this many symbols."""
    try:
        L, odd = divmod(parse_whole(symbols, "symbols", 3, 2 * MAX_GAP + 1), 2)
    except InputError:
        L = odd = 0
    if not odd:
        raise InputError(
            f"symbols must be an odd number from 3 to {2 * MAX_GAP + 1}, not {quoted(symbols)}: "
            "gap n has 2n + 1 of them",
            "symbols",
        )
    return L


def count_classes(L: int, length: int) -> int:
    """The number of classes of exactly this length, by Burnside's lemma."""
    if length == 1:
        return L
    codes = (2 * L) ** 2 * (2 * L + 1) ** (length - 2)
    halves = 2 * L * (2 * L + 1) ** (length // 2 - 1)
    # A half makes one even and one odd soliton. A centre is 0 in both, or another symbol in one of them.
    return (codes + halves * (2 * L + 2 if length % 2 else 2)) // 4


def _of_length(L: int, length: int) -> Iterator[Code]:
    choices = [range(L, 0 if place in (0, length - 1) else -1, -1) for place in range(length)]
    for sizes in product(*choices):
        backwards = sizes[::-1]
        if sizes < backwards:
            continue
        for code in product(sizes[:1], *((size, -size) if size else (0,) for size in sizes[1:])):
            if sizes > backwards or code >= max(image := mirrored(code, L), negated(image)):
                yield code
