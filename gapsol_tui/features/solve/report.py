"""A soliton, a periodic state or a wall for a person to read: a table, a plot and the numbers."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import NamedTuple, TypeVar

import gmpy2
from gmpy2 import mpfr

from gapsol_tui.cli import streams
from gapsol_tui.features.solve.options import PlotOptions
from gapsol_tui.plots import funnel
from gapsol_tui.plots.sampling import link_places, sample_profile, sample_state
from gapsol_tui.plots.soliton import Profile, link_legend, overlay_legend, soliton_plot
from gapsol_tui.text import naming
from gapsol_tui.text.backgrounds import Backgrounds
from gapsol_tui.text.caveats import finite_problem, is_truncated, rough
from solver import files, linear, solutions
from solver.errors import InputError
from solver.files import number_text
from solver.model import Bracket, Equation, ErrorEstimate, Real, Stage, Verification, finished, number
from solver.numbers import known

_CODE_SYMBOLS = 24
_WORD_WIDTH = 24
_TABLE_ROWS = 30
_FUNNEL_ROWS, _FUNNEL_ROWS_AFTER_LONG_TABLE = 16, 6
_FUNNEL_WIDTH = 120
_TABLE_DIGITS = 6
_WELL_DIGITS = 30
"""Beyond these, two numbers do not fit on a line."""
_PLOT_HEIGHT = 14
_T = TypeVar("_T")


class Drawn(NamedTuple):
    """`names` are those of the profile and its overlays. `cut` says so if only the start is shown."""

    profile: Profile
    names: list[str]
    cut: str | None


def drawn(
    solution: files.Solution, others: list[solutions.Soliton], chosen: PlotOptions, depth: bool, width: int
) -> Drawn:
    """What a plot of `width` cells shows. By default that is as much of the code as is legible."""
    equation, code, window, cut = solution.equation, solution.code, chosen.limits(), None
    if not isinstance(solution, solutions.Soliton):
        backgrounds = Backgrounds(solution.left, solution.right, solution.periodic)
        first, last = backgrounds.wells(code, (width - 6) // max(solution.L + 1, 4))
        if window:
            first, last = ((x - equation.well(0)) / equation.medium.d for x in window)
        elif last < len(code):
            cut = f"The first {int(last):,} of {len(code):,} symbols"
        name = f"{backgrounds.name(code)} at {naming.parameters(equation, depth)}"
        return Drawn(sample_state(solution, width, (first, last)), [name], cut)

    if chosen.level is not None and chosen.level >= len(solution.brackets):
        raise InputError(
            f"this soliton has {len(solution.brackets):,} brackets: take a lower --level, or none"
        )
    room = (
        width // (max(solution.L, *(abs(number(s)) for s in code)) + 1) - 4
    )  # the symbols that fit, at a cell for each lobe
    if len(code) > room and not window:
        room = max(room // 2, 1)
        window = equation.well(-1), equation.well(room) + equation.medium.d / 2
        cut = f"The first {room} of {len(code):,} symbols"
    names = [naming.soliton(each.equation, each.code, depth) for each in (solution, *others)]
    if chosen.difference:
        names, cut = names[:1], ". ".join(filter(None, [cut, f"Δψ is ψ less that of {names[-1]}"]))
    profile = sample_profile(solution, width, window, chosen.level, chosen.log, others, chosen.difference)
    links = () if chosen.difference else finished(link_places(solution))
    return Drawn(replace(profile, links=links), names, cut)


def report(
    soliton: solutions.Soliton, drawn: Drawn, moved: Verification | None, depth: bool, level: int | None
) -> Iterator[str]:
    """The lines of `gapsol solve`. The numbers come last, so that a small window ends on them."""
    if soliton.brackets:
        yield "Brackets: the intervals of ε whose orbits follow ever more of the code"
        heads = "word", "r end", "left − ε", "right − ε", "width"
        yield from table(heads, soliton.brackets, partial(_row, soliton.brackets[0]))
        yield ""
        yield from _funnel(soliton.brackets, len(soliton.code) if level is None else level)
        yield ""
    elif soliton.stages:
        yield from _stages(soliton.stages)
    yield from plot(drawn)
    yield from _summary(soliton, depth)
    if moved:
        yield from _verification(moved)


def _stages(stages: Sequence[Stage]) -> Iterator[str]:
    yield "How the soliton was reached, and how its relative error fell"
    for stage in stages:
        errors = ", ".join(f"{error:.0e}" for error in stage.errors if error)
        line = streams.legible(stage.text + f": {errors}" * bool(errors))
        yield from textwrap.wrap(line, streams.columns(), initial_indent="  ", subsequent_indent="    ")
    yield ""


def _funnel(brackets: Sequence[Bracket], marked: int) -> Iterator[str]:
    width = min(streams.columns(), _FUNNEL_WIDTH) - 2
    yield "Their distances from ε, on a log scale"
    most = _FUNNEL_ROWS if len(brackets) <= _TABLE_ROWS else _FUNNEL_ROWS_AFTER_LONG_TABLE
    rows = funnel.funnel(brackets, funnel.spread(len(brackets), marked, most), marked, width)
    rows += funnel.magnified(
        brackets[marked], width, f" inside {funnel.name(brackets[marked], brackets[0], 12)} "
    )
    for row in rows:
        yield " " + streams.styled(row).rstrip()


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


def _row(root: Bracket, bracket: Bracket) -> tuple[str, ...]:
    lengths = (bracket.left_offset, bracket.right_offset, bracket.width)
    shown = (known(length, bracket.offset_error, _TABLE_DIGITS) for length in lengths)
    # A length smaller than its error is not known to be zero.
    return (
        funnel.name(bracket, root, _WORD_WIDTH),
        "rises" if bracket.s > 0 else "falls",
        *(f"{value:e}" if value else "≈ 0" for value in shown),
    )


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
    return ["  ".join(["", name.ljust(first), *map(str.rjust, cells, others)]) for name, *cells in rows]


def plot(drawn: Drawn) -> Iterator[str]:
    """The profile as wide as the terminal, and a blank line."""
    marks = streams.styled(link_legend()).rstrip() if drawn.profile.links else ""
    if drawn.cut or marks:
        yield "   ".join(filter(None, (drawn.cut, marks)))
    yield from streams.styled(soliton_plot(drawn.profile, streams.columns(), _PLOT_HEIGHT)).splitlines()
    if drawn.names[1:]:
        yield streams.styled(overlay_legend(drawn.names[1:])).rstrip()
    yield ""


def summary(
    name: str, equation: Equation, depth: bool, entries: Mapping[str, str], notes: Iterable[str]
) -> Iterator[str]:
    """A heading that names the whole equation, the labelled entries, and the notes."""
    yield f"{name} at {naming.parameters(equation, depth)}"
    if depth or equation.extra_terms:
        texts = naming.term_texts(equation)
        written = {
            f"{name}(x)": texts[name] for name in "UWg" if not isinstance(equation.terms[name] or (), tuple)
        }
        if written or equation.first_cell != 1 or not equation.alike:
            written["cells"] = _cells(equation)
        entries = {"equation": naming.formula(equation), **written, **entries}
    for label, value in entries.items():
        yield f"  {streams.legible(label):<19}{value}"
    for note in notes:
        yield from textwrap.wrap(streams.legible(f"Note: {note}"), streams.columns())


def _cells(equation: Equation) -> str:
    symmetry = "even" if equation.even else "not even"
    shape = f"{_periods(equation, 1)} wide and {'not alike' if equation.medium.W else symmetry}"
    if equation.cells.count > 1:
        shape = f"{equation.cells.count} in a period"
    cell = f"in cell {equation.first_cell}, " if equation.first_cell != 1 or not equation.alike else ""
    return f"{shape}; the code starts {cell}at x = {equation.well(1):.8g}"


def _gap(equation: Equation) -> str:
    """Its number, and the symbols that the code's first cell may have."""
    gap, numbers = linear.find_gap(equation), linear.symbol_numbers(equation)
    name = "none far out" if gap.upper == math.inf else str(gap.index) if gap.index else "0 (semi-infinite)"
    symbols = f"from -{numbers.stop - 1} to {numbers.stop - 1}"
    if equation.attracts:
        symbols = f"0, ±{numbers[0]}, ±{numbers[0] + 1}, …"
    return f"{name}, with symbols {symbols}" + ("" if equation.alike else f" in cell {equation.first_cell}")


def _periods(equation: Equation, count: int) -> str:
    if equation.period.text == "pi":
        return f"{count:,}π" if count > 1 else "π"
    return f"{count * equation.medium.d:.10g}"


def integrals(
    norm: Decimal, energy: Decimal, equation: Equation, depth: bool, per: str = ""
) -> dict[str, str]:
    """The entries for N and E. V₀ sin²x lies V₀/2 above A cos 2x, so that form has an energy of its own."""
    entries = {f"norm{per}": number_text(norm), f"energy{per}": number_text(energy)}
    if depth:
        with gmpy2.context(precision=64 + 4 * len(norm.as_tuple().digits)):
            half = -mpfr(str(equation.A.decimal))
            units = [mpfr(10) ** int(value.as_tuple().exponent) for value in (energy, norm)]
            shifted = known(mpfr(str(energy)) + half * mpfr(str(norm)), units[0] + abs(half) * units[1])
        entries["shifted energy"] = f"{number_text(shifted)} (in the lattice V₀ sin²x: V₀/2 × norm more)"
    return entries


def _summary(soliton: solutions.Soliton, depth: bool) -> Iterator[str]:
    equation, settings, error = soliton.equation, soliton.settings, soliton.error
    M, K = (" (auto)" if given is None else "" for given in (settings.M, settings.K))
    entries = {
        "gap": _gap(equation),
        **integrals(soliton.shown("norm"), soliton.shown("energy"), equation, depth),
        "launch ε": number_text(soliton.shown("epsilon")),
        **({} if equation.medium.W else {"multiplier": number_text(soliton.shown("multiplier"))}),
        "settings": f"M = {soliton.M}{M}, K = {soliton.K}{K}, ψ∞ = {settings.psi_inf}, "
        f"digits = {soliton.digits}",
        "relative error": _errors(error, equation),
    }
    if soliton.route == "paper":
        entries["method"] = f"the paper's, with an RK4 step of at most {settings.step}"
    name = naming.short_code(soliton.code, _CODE_SYMBOLS)
    return summary(f"Soliton {name}", equation, depth, entries, remarks(soliton))


def _verification(moved: Verification) -> Iterator[str]:
    entries: dict[str, tuple[Real | None, Real | None]] = {
        "norm": (moved.norm, moved.resolution),
        "energy": (moved.energy, moved.resolution),
        "launch ε": (moved.epsilon, moved.resolution),
        "profile": (moved.profile, moved.resolution),
        "bracket widths": (moved.widths, moved.width_resolution),
    }
    yield f"Relative changes with M = {moved.M}, K = {moved.K}, ψ∞ = {moved.psi_inf}"
    for label, (change, resolution) in entries.items():
        if change is not None and resolution is not None:
            size = rough(change) if change > resolution else f"none above the rounding, {rough(resolution)}"
            yield f"  {streams.legible(label):<19}{size}"


def remarks(soliton: solutions.Soliton) -> Iterator[str]:
    """The solver's own note, and a warning wherever the result is less accurate than was asked for."""
    if soliton.note:
        yield soliton.note
    given = soliton.settings.M or soliton.settings.K
    if is_truncated(soliton.error, soliton.digits):
        advice = "Raise -M and -K, or leave them out." if given else "Give larger -M and -K to come closer."
        yield f"these {finite_problem(soliton.error, soliton.M, soliton.K)} {advice}"


def _errors(error: ErrorEstimate, equation: Equation) -> str:
    cause = "rounding and U" if equation.medium.error else "rounding"
    return f"truncation {rough(error.truncation)}, {cause} {rough(error.rounding)} (estimates)"


def state_report(state: solutions.BoundedState, drawn: Drawn, depth: bool) -> Iterator[str]:
    """The lines of `gapsol solve --periodic`, `--left` and `--right`."""
    backgrounds = Backgrounds(state.left, state.right, state.periodic)
    yield f"At the centres of the {'cells' if state.equation.U else 'wells'}"
    yield from _well_table(state)
    yield ""
    yield from plot(drawn)

    entries = {"gap": _gap(state.equation)}
    norm, energy = state.shown("norm"), state.shown("energy")
    if norm is not None and energy is not None:
        entries["period"] = _periods(state.equation, len(state.code))
        entries |= integrals(norm, energy, state.equation, depth, " a period")
    else:
        entries["norm"] = "left out: a wall has no period"
    entries["settings"] = f"digits = {state.digits}"
    entries["relative error"] = _errors(state.error, state.equation)
    name = backgrounds.name(state.code).capitalize()
    yield from summary(name, state.equation, depth, entries, [state.note] if state.note else [])


def _well_table(state: solutions.BoundedState) -> Iterator[str]:
    points = files.rows(state, ((point.x, point.psi, point.dpsi) for point in state.orbit))
    columns = 4 if state.digits <= _WELL_DIGITS else 3
    yield from table(
        ("well", "symbol", "ψ", "ψ'")[:columns],
        list(enumerate(points, start=1 if state.periodic else 0)),
        lambda row: (str(row[0]), str(state.symbol(row[0])), *map(number_text, row[1][1:]))[:columns],
    )
