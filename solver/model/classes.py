"""Classes of codes: those whose solitons differ only by ψ → −ψ and, in an even lattice, x → −x."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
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


@dataclass(frozen=True)
class Alphabets:
    """The symbols of the `cells` in a row or, if those are `alike`, of one. `L` says which states are odd.

    Without the `mirror`, a class is only a code and its negative. Where the symbols are the first few of an
    `endless` alphabet, the small ones come first.
    """

    cells: tuple[Code, ...]
    L: int
    mirror: bool = True
    alike: bool = True
    endless: bool = False

    @classmethod
    def whole(cls, L: int, mirror: bool = True) -> "Alphabets":
        """Those of a repulsive cosine lattice in gap L."""
        return cls((whole_symbols(L),), L, mirror)

    def classes(self, longest: int) -> Iterator[Code]:
        """One code of each, as `code_classes` lists them. A lettered symbol comes after its number."""
        lengths = range(1, (longest if self.alike else min(longest, len(self.cells))) + 1)
        return chain.from_iterable(
            _of_length(self._first(n), self.L, self.mirror, self.endless) for n in lengths
        )

    def count(self, length: int) -> int:
        """The number of classes of exactly this length, by Burnside's lemma."""
        cells = self._first(length)
        codes = math.prod(len(cell) - (place in (0, length - 1)) for place, cell in enumerate(cells))
        if not self.mirror:
            return codes // 2
        filled, symmetric = len(cells[0]) - 1, sum(parity_of((s,), self.L) != 0 for s in cells[0] if s)
        if length == 1:
            return (filled + symmetric) // 4
        halves = filled * len(cells[0]) ** (length // 2 - 1)
        # A half makes an even and an odd soliton. A centre is 0 in both, or a symmetric state in one of them.
        return (codes + halves * (symmetric + 2 if length % 2 else 2)) // 4

    def _first(self, length: int) -> tuple[Code, ...]:
        return self.cells * length if self.alike else self.cells[:length]


def code_classes(symbols: Number, max_length: Number, mirror: bool = True) -> Iterator[Code]:
    """One code of each class, of up to `max_length` wells, in the alphabet of `symbols` = 2L + 1 symbols.

    Give `mirror=False` for a lattice that is not even: a class is then only a code and its negative.
    The codes are made as they are asked for: shorter first, then larger symbols first, then plus before
    minus. Each is the first of its class in that order. Bad input raises `InputError` at the call.
    """
    L, longest = gap_of_alphabet(symbols), parse_whole(max_length, "max-length", 1, MAX_SYMBOLS)
    return Alphabets.whole(L, mirror).classes(longest)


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


def _of_length(cells: tuple[Code, ...], L: int, mirror: bool, rising: bool) -> Iterator[Code]:
    key = (lambda symbol: (number(symbol), letter(symbol))) if rising else _rank
    choices = [
        sorted((symbol for symbol in cell if number(symbol) > 0), key=key)
        + [0] * (0 < place < len(cells) - 1)
        for place, cell in enumerate(cells)
    ]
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
