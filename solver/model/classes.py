"""Classes of codes: those whose solitons differ only by ψ → −ψ and, in an even lattice, x → −x."""

from collections.abc import Iterator
from itertools import chain, product

from solver.errors import InputError
from solver.model.codes import (
    MAX_SYMBOLS,
    Code,
    Symbol,
    letter,
    mirrored,
    negated,
    number,
    parity_of,
    whole_symbols,
)
from solver.model.equation import MAX_GAP
from solver.numbers.parsing import Number, parse_whole, quoted


def code_classes(symbols: Number, max_length: Number, mirror: bool = True) -> Iterator[Code]:
    """One code of each class, of up to `max_length` wells, in the alphabet of `symbols` = 2L + 1 symbols.

    Give `mirror=False` for a lattice that is not even: a class is then only a code and its negative.
    The codes are made as they are asked for: shorter first, then larger symbols first, then plus before
    minus. Each is the first of its class in that order. Bad input raises `InputError` at the call.
    """
    L, longest = gap_of_alphabet(symbols), parse_whole(max_length, "max-length", 1, MAX_SYMBOLS)
    return classes_in(whole_symbols(L), longest, mirror)


def classes_in(alphabet: Code, longest: int, mirror: bool = True) -> Iterator[Code]:
    """`code_classes` for any alphabet. A lettered symbol comes after its number."""
    return chain.from_iterable(_of_length(alphabet, length, mirror) for length in range(1, longest + 1))


def code_order(code: Code) -> tuple[int, list[tuple[int, str]], list[bool]]:
    """The key that sorts codes as `code_classes` lists them."""
    return len(code), [_rank(symbol) for symbol in code], [number(symbol) < 0 for symbol in code]


def _rank(symbol: Symbol) -> tuple[int, str]:
    return -abs(number(symbol)), letter(symbol)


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


def count_classes(alphabet: Code, length: int, mirror: bool = True) -> int:
    """The number of classes of exactly this length, by Burnside's lemma."""
    filled, L = len(alphabet) - 1, max(map(number, alphabet))
    codes = filled if length == 1 else filled**2 * len(alphabet) ** (length - 2)
    if not mirror:
        return codes // 2
    symmetric = sum(parity_of((symbol,), L) != 0 for symbol in alphabet if symbol)
    if length == 1:
        return (filled + symmetric) // 4
    halves = filled * len(alphabet) ** (length // 2 - 1)
    # A half makes one even and one odd soliton. A centre is 0 in both, or a symmetric state in one of them.
    return (codes + halves * (symmetric + 2 if length % 2 else 2)) // 4


def _of_length(alphabet: Code, length: int, mirror: bool) -> Iterator[Code]:
    positive = sorted((symbol for symbol in alphabet if number(symbol) > 0), key=_rank)
    L = number(positive[0])
    choices = [positive if place in (0, length - 1) else [*positive, 0] for place in range(length)]
    for sizes in product(*choices):
        ranks, image_ranks = list(map(_rank, sizes)), list(map(_rank, mirrored(sizes, L)))
        if mirror and ranks > image_ranks:
            continue
        for code in product(sizes[:1], *((size, *negated([size])) if size else (0,) for size in sizes[1:])):
            if (
                not mirror
                or ranks < image_ranks
                or code == min(code, image := mirrored(code, L), negated(image), key=code_order)
            ):
                yield code
