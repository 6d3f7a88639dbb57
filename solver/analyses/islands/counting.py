"""The connected parts of U⁺ ∩ U⁻, as they are measured."""

from functools import lru_cache
from typing import NamedTuple

from solver.analyses.islands.chords import Chords, Piece, components
from solver.linear.floquet import Lattice, make_lattice
from solver.model.codes import Symbol
from solver.model.equation import Equation
from solver.orbit.cell import cell_states


class Census(NamedTuple):
    """`parts` are in their order along U⁻, from the end that collapses downwards."""

    lattice: Lattice
    chords: Chords
    parts: list[list[Piece]]

    @property
    def symbols(self) -> list[Symbol | None]:
        """The parts have symbols only if there are as many as the cell has states."""
        symbols = cell_states(self.lattice).symbols
        return list(symbols) if len(self.parts) == len(symbols) else [None] * len(self.parts)

    def centre(self, part: list[Piece]) -> tuple[float, float]:
        """A point inside a part."""
        psi, dpsi = self.chords.points([_central(part)], 0.5)[0].tolist()
        return psi, dpsi


def _central(part: list[Piece]) -> Piece:
    middle = (part[0].chord + part[-1].chord) / 2
    return min(part, key=lambda piece: (abs(piece.chord - middle), piece.low - piece.high))


@lru_cache(maxsize=4)
def census(equation: Equation) -> Census:
    lattice = make_lattice(equation)
    chords = Chords(lattice.model)
    parts, middle = components(chords.islands()), len(chords.s) // 2
    parts.sort(key=lambda part: min(part, key=lambda piece: abs(piece.chord - middle)).middle)
    if max(parts[-1], key=lambda piece: (piece.whole, -abs(piece.chord - middle), piece.high)).after < 0:
        parts.reverse()
    return Census(lattice, chords, parts)
