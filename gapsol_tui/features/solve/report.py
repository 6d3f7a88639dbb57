"""A soliton for a person to read: the numbers, the brackets and a plot."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import groupby
from typing import TypeVar

import gmpy2
from gmpy2 import mpfr

from gapsol_tui.cli import streams
from gapsol_tui.features.solve.picture import Drawn
from gapsol_tui.features.solve.remarks import remarks, rough
from gapsol_tui.plots.soliton import overlay_legend, soliton_plot
from gapsol_tui.text import naming
from solver import solutions
from solver.files import number_text
from solver.model import Bracket, Equation, Real, Symbol, Verification
from solver.numbers import known

_CODE_SYMBOLS = 24
_WORD_WIDTH = 26
_TABLE_ROWS = 30
_TABLE_DIGITS = 6
_PLOT_HEIGHT = 14
_T = TypeVar("_T")


def report(
    soliton: solutions.Soliton, drawn: Drawn, moved: Verification | None, depth: bool
) -> Iterator[str]:
    """The lines of `gapsol solve`. The numbers come last, so that a small window ends on them."""
    if soliton.brackets:
        yield "Brackets: the intervals of ε whose orbits follow ever more of the code"
        yield from bracket_table(soliton.brackets)
        yield ""
    yield from plot(drawn)
    yield from _summary(soliton, depth)
    if moved:
        yield from _verification(moved)


def bracket_table(brackets: Sequence[Bracket]) -> Iterator[str]:
    """A row a bracket."""
    return table(("word", "s", "left − ε", "right − ε", "width"), brackets, _row)


def table(heads: Sequence[str], items: Sequence[_T], row: Callable[[_T], Sequence[str]]) -> Iterator[str]:
    """A row an item; a long table keeps its first and last rows."""
    left_out = max(len(items) - _TABLE_ROWS, 0)
    half = _TABLE_ROWS // 2
    kept = [*items[:half], *items[-half:]] if left_out else items
    rows = [heads, *map(row, kept)]
    lines = _aligned([[streams.legible(cell) for cell in row] for row in rows])
    if left_out:
        lines.insert(1 + half, f"  … {left_out:,} more: --json has them all")
    yield from lines


def short_word(word: Iterable[Symbol]) -> str:
    """A word with its runs counted (0×4), and cut at the start to fit its column."""
    parts: list[str] = []
    for symbol, run in groupby(word):
        count = len(list(run))
        parts += [f"{symbol}×{count}"] if count > 2 else [str(symbol)] * count
    text = " ".join(parts)
    return text if len(text) <= _WORD_WIDTH else "… " + text[1 - _WORD_WIDTH :].partition(" ")[2]


def _row(bracket: Bracket) -> tuple[str, ...]:
    lengths = (bracket.left_offset, bracket.right_offset, bracket.width)
    shown = (known(length, bracket.offset_error, _TABLE_DIGITS) for length in lengths)
    # A length smaller than its error is not known to be zero.
    return (
        short_word(bracket.word),
        f"{bracket.s:+d}",
        *(f"{value:e}" if value else "≈ 0" for value in shown),
    )


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
    return ["  ".join(["", name.ljust(first), *map(str.rjust, cells, others)]) for name, *cells in rows]


def plot(drawn: Drawn) -> Iterator[str]:
    """The profile as wide as the terminal, and a blank line."""
    if drawn.cut:
        yield drawn.cut
    yield from streams.styled(soliton_plot(drawn.profile, streams.columns(), _PLOT_HEIGHT)).splitlines()
    if drawn.names[1:]:
        yield streams.styled(overlay_legend(drawn.names[1:])).rstrip()
    yield ""


def summary(
    name: str, equation: Equation, depth: bool, entries: Mapping[str, str], notes: Iterable[str]
) -> Iterator[str]:
    """A heading that names the whole equation, the labelled entries, and the notes."""
    yield f"{name} at {naming.parameters(equation, depth)}"
    if depth or naming.extra_terms(equation):
        entries = {"equation": naming.formula(equation), **entries}
    for label, value in entries.items():
        yield f"  {streams.legible(label):<19}{value}"
    for note in notes:
        yield from textwrap.wrap(streams.legible(f"Note: {note}"), streams.columns())


def integrals(
    norm: Decimal, energy: Decimal, equation: Equation, depth: bool, per: str = ""
) -> dict[str, str]:
    """The entries for N and E. V₀ sin²x lies V₀/2 above A cos 2x, so that form has an energy of its own."""
    entries = {f"norm N{per}": number_text(norm), f"energy E{per}": number_text(energy)}
    if depth:
        with gmpy2.context(precision=64 + 4 * len(norm.as_tuple().digits)):
            half = -mpfr(str(equation.A.decimal))
            units = [mpfr(10) ** int(value.as_tuple().exponent) for value in (energy, norm)]
            shifted = known(mpfr(str(energy)) + half * mpfr(str(norm)), units[0] + abs(half) * units[1])
        entries["E + V₀N/2"] = f"{number_text(shifted)} (the energy in the lattice V₀ sin²x)"
    return entries


def _summary(soliton: solutions.Soliton, depth: bool) -> Iterator[str]:
    equation, settings, error = soliton.equation, soliton.settings, soliton.error
    M, K = (" (auto)" if given is None else "" for given in (settings.M, settings.K))
    entries = {
        "gap": f"{soliton.gap}, with symbols from -{soliton.L} to {soliton.L}",
        **integrals(soliton.shown("norm"), soliton.shown("energy"), equation, depth),
        "launch ε": number_text(soliton.shown("epsilon")),
        "multiplier λ": number_text(soliton.shown("multiplier")),
        "settings": f"M = {soliton.M}{M}, K = {soliton.K}{K}, ψ∞ = {settings.psi_inf}, "
        f"digits = {soliton.digits}",
        "relative error": f"truncation {rough(error.truncation)}, rounding {rough(error.rounding)}",
    }
    if soliton.route == "paper":
        entries["method"] = f"the paper's, with an RK4 step of at most {settings.step}"
    name = naming.short_code(soliton.code, _CODE_SYMBOLS)
    return summary(f"Soliton {name}", equation, depth, entries, remarks(soliton))


def _verification(moved: Verification) -> Iterator[str]:
    entries: dict[str, tuple[Real | None, Real | None]] = {
        "norm N": (moved.norm, moved.resolution),
        "energy E": (moved.energy, moved.resolution),
        "launch ε": (moved.epsilon, moved.resolution),
        "profile": (moved.profile, moved.resolution),
        "bracket widths": (moved.widths, moved.width_resolution),
    }
    yield f"Relative changes with M = {moved.M}, K = {moved.K}, ψ∞ = {moved.psi_inf}"
    for label, (change, resolution) in entries.items():
        if change is not None and resolution is not None:
            size = rough(change) if change > resolution else f"none above the rounding, {rough(resolution)}"
            yield f"  {streams.legible(label):<19}{size}"
