"""Numerical evidence, which is not proof, for the hypotheses of the coding theorem."""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass

from solver.analyses.islands.chords import Census, Chords, Piece, census, island_lattice, ordered_parts
from solver.errors import NotCodedError
from solver.linear.floquet import Lattice
from solver.model.codes import Code
from solver.model.equation import Equation
from solver.model.notebook import html_table
from solver.model.records import Progress
from solver.model.settings import DEFAULT_PSI_INF
from solver.model.steps import last_step
from solver.orbit.cell import cell_states
from solver.strips.strip import Strip, root_strip

_WORD = 2
"""The length of the longest words whose children are counted."""
_WIDE = 0.1
"""Islands have been seen to merge over a sound tree only where a level keeps 0.19 of its width or more."""


@dataclass(frozen=True, slots=True)
class Finding:
    """What was measured of Hypothesis "1", "+", "2" or "3". `holds` is None if it could not be tested."""

    hypothesis: str
    holds: bool | None
    detail: str


@dataclass(frozen=True, slots=True)
class Evidence:
    """`count` is the measured number of connected parts of U⁺ ∩ U⁻, and `symbols` the cell's states."""

    L: int
    count: int
    findings: tuple[Finding, ...]
    symbols: Code = ()

    @property
    def coded(self) -> bool:
        return all(finding.holds for finding in self.findings)

    def _repr_html_(self) -> str:
        outcomes = {True: "holds", False: "fails", None: "not tested"}
        return html_table(
            "Evidence for the coding",
            {
                "islands": self.count,
                "coded": self.coded,
                **{f"hypothesis {f.hypothesis}": f"{outcomes[f.holds]}: {f.detail}" for f in self.findings},
            },
        )


def looks_coded(equation: Equation) -> Generator[Progress, None, bool]:
    """A quick verdict, from the strips of short words. Raises `BandError` if ω is in no gap.

    The islands are counted too only where the strips are wide enough for them to have merged.
    """
    try:
        kept = yield from _survivors(island_lattice(equation))
    except NotCodedError:
        return False
    return _shrinking(kept) and (kept[0] < _WIDE or bool(_sides(census(equation)).holds))


def coding_evidence(equation: Equation) -> Evidence:
    """Test the hypotheses of the coding theorem for `equation`, with one finding for each.

    Raises `BandError` if ω is in no gap, and `NoSolutionError` if orbits do not collapse or the cells differ.
    """
    return last_step(evidence_steps(equation), Evidence)


def evidence_steps(equation: Equation) -> Iterator[Progress | Evidence]:
    """`coding_evidence`, with signs of life before it."""
    yield Progress("counting the islands")
    found = census(equation)
    strips = yield from _strip_findings(found.lattice)
    findings = _count(found), _sides(found), *strips
    yield Evidence(found.lattice.L, len(found.parts), findings, cell_states(found.lattice).symbols)


def _count(found: Census) -> Finding:
    count, wanted = len(found.parts), len(cell_states(found.lattice).symbols)
    plain = wanted == 2 * found.lattice.L + 1
    if count == wanted:
        remark = "which is 2L + 1" if plain else "one for each state of a cell"
        return Finding("1", True, f"U⁺ and U⁻ meet in {count} islands, {remark}")
    parts = "1 piece" if count == 1 else f"{count} pieces"
    expected = f"2L + 1 = {wanted} islands" if plain else f"one island for each of a cell's {wanted} states"
    return Finding("1", False, f"U⁺ and U⁻ meet in {parts}, not in {expected}")


def _sides(found: Census) -> Finding:
    """The sides β are the sides α of the lattice's mirror image, so an even cell needs only one test."""
    if None in found.symbols:
        return Finding("+", None, "it needs the islands of Hypothesis 1")
    lack, lattice = "lacks one side that collapses to +∞ and one to −∞", found.lattice
    for symbol, part in zip(found.symbols, found.parts, strict=True):
        if not _has_both_sides(part):
            return Finding("+", False, f"island {symbol} {lack}")
    if not lattice.even:
        parts = ordered_parts(Chords(lattice, mirrored=True))
        if len(parts) != len(found.parts) or not all(map(_has_both_sides, parts)):
            return Finding("+", False, f"towards the left, an island {lack}")
    return Finding("+", True, "each island's opposite sides collapse to +∞ and to −∞")


def _has_both_sides(part: list[Piece]) -> bool:
    sides = {(piece.before > 0, piece.after > 0) for piece in part if piece.whole}
    return sides in ({(False, True)}, {(True, False)})


def _strip_findings(lattice: Lattice) -> Generator[Progress, None, tuple[Finding, Finding]]:
    try:
        kept = yield from _survivors(lattice)
    except NotCodedError as failure:
        return (
            Finding("2", False, str(failure).partition(": ")[2]),
            Finding("3", None, "it needs the strips of Hypothesis 2"),
        )
    shares = ", ".join(f"{share:.2g}" if share < 0.99 else f"{share:.3f}" for share in kept)
    return (
        Finding(
            "2", True, f"every word of up to {_WORD} symbols has {len(cell_states(lattice).symbols)} children"
        ),
        Finding("3", _shrinking(kept), f"level by level, the strips keep {shares} of their width"),
    )


def _shrinking(kept: list[float]) -> bool:
    """Children's widths have three digits, so a smaller loss than this would show nothing."""
    return all(share < 0.999 for share in kept)


def _survivors(lattice: Lattice) -> Generator[Progress, None, list[float]]:
    """For each level, its children's total width over its own. A word's negative has its width."""
    symbols, M = cell_states(lattice).symbols, min(math.ceil(6 / lattice.decay) + 1, 2000)
    psi_inf = max(float(DEFAULT_PSI_INF), 1e3 * lattice.model.bound)
    level: list[tuple[Strip, int]] = [(root_strip(lattice, M, psi_inf), 1)]
    kept = []
    for depth in range(_WORD + 1):
        own = sum(copies * strip.length(strip.high - strip.low) for strip, copies in level)
        inner = sum(copies * strip.length(child.width) for strip, copies in level for child in strip.found)
        kept.append(float(inner / own))
        parents, level = level if depth < _WORD else [], []
        for strip, copies in parents:
            for symbol in symbols[len(symbols) // 2 if copies == 1 else 0 :]:
                yield Progress("splitting the strips", depth / _WORD)
                level.append((strip.descend(symbol), 2 if symbol else copies))
    return kept
