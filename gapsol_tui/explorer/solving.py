"""The main job: a node's soliton, its brackets, and the tree around it."""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

from gapsol_tui.explorer.gaps import Bands, ends_as_bands
from gapsol_tui.explorer.memory import solitons
from gapsol_tui.explorer.outlining import strip_outline, strip_tree, symbol_outline
from gapsol_tui.explorer.state import Outline, Problem, Result, Summary, Word
from gapsol_tui.explorer.worker.pacing import Throttle
from gapsol_tui.text.naming import check_gap_in_mu
from solver import linear, solutions
from solver.errors import GapsolError, NoSolutionError
from solver.model import Bracket, Progress, Real
from solver.numbers import known, significant

_BATCH_SECONDS = 0.08
_NORM_DIGITS = 10
_EPSILON_DIGITS = 30
_LABELS: dict[str, Literal["epsilon", "norm", "energy", "multiplier"]] = {
    "ε": "epsilon",
    "norm": "norm",
    "energy": "energy",
    "multiplier": "multiplier",
}


@dataclass(frozen=True, slots=True)
class Found:
    """More brackets, to follow the first `start` of those already sent."""

    start: int
    brackets: tuple[Bracket, ...]
    progress: Progress


Step = Bands | Found | Result | Outline


def explore(problem: Problem, path: Word, last_M: int | None) -> Iterator[Step | None]:
    """Solve `problem`, and outline the tree along `path`. At ψ = 0 an automatic M stays at `last_M`."""
    equation = problem.equation
    if not equation.has_cosine_lattice:
        yield Bands.of(equation)
    with ends_as_bands():
        if problem.depth:
            check_gap_in_mu(equation)
        linear.find_gap(equation)
    if not equation.collapses:
        yield from symbol_outline(problem, path)
    try:
        yield from _explore_code(problem, path) if problem.code else _explore_zero(problem, path, last_M)
    except GapsolError:
        # The tree must still lead on, past a code that has no soliton.
        with suppress(GapsolError):
            yield from _outline(problem, None, path, ())
        raise


def _explore_code(problem: Problem, path: Word) -> Iterator[Step | None]:
    source = problem.bare
    if problem.lead and problem.equation.collapses and (M := (yield from _root_depth(source))):
        source = replace(source, settings=replace(problem.settings, M=M + problem.lead))
    for step in _solve(source):
        if step is None or isinstance(step, Found):
            yield step
            continue
        yield Result(problem, _summary(source, step), step.brackets)
        yield from _outline(problem, step.M - problem.lead, path, step.brackets)


def _outline(
    problem: Problem, M: int | None, path: Word, brackets: tuple[Bracket, ...]
) -> Iterator[Outline | None]:
    if M and brackets:
        with suppress(NoSolutionError):
            yield from strip_outline(problem, M, path, brackets)
            return
    if problem.equation.collapses:
        yield from symbol_outline(problem, path)


def _solve(source: Problem) -> Iterator[Found | solutions.Soliton | None]:
    """The solver's steps, with its brackets in batches. A quick solve sends none before its result."""
    soliton = solitons.get(source)
    if soliton and soliton.final:
        yield soliton
        return
    found: list[Bracket] = []
    sent, throttle = 0, Throttle(_BATCH_SECONDS, delay=_BATCH_SECONDS)
    for step in solutions.solve_steps(source.equation, source.code, source.settings):
        if isinstance(step, Bracket):
            if not any(step.word):  # the root: the search has started, or started again
                found, sent = [], 0
            found.append(step)
            progress = Progress(f"bracket {len(found):,}")
        elif isinstance(step, Progress):
            progress = step
        else:
            solitons.put(source, step)
            found, sent = [], 0
            yield step
            continue
        if throttle.due():
            yield Found(sent, tuple(found[sent:]), progress)
            sent = len(found)
        else:
            yield None


def _root_depth(source: Problem) -> Generator[None, None, int | None]:
    """The M that the solver takes for a code; None if it finds no strips."""
    if source.settings.M:
        return source.settings.M
    for step in _solve(source):
        if step is not None and not isinstance(step, Found):
            return step.M if step.brackets else None
        yield None
    return None


def _explore_zero(problem: Problem, path: Word, last_M: int | None) -> Iterator[Step | None]:
    M, brackets = None, []
    try:
        if problem.equation.collapses:
            M = problem.settings.M or last_M
            if not M and linear.cell_levels(problem.equation):
                M = yield from _root_depth(replace(problem, node=(1,)))
        for depth in range(len(problem.node) + 1) if M else ():
            brackets.append(
                strip_tree(problem.equation, M, problem.settings.psi_inf).bracket(problem.node[:depth])
            )
            yield None
    except NoSolutionError:
        brackets = []
    yield Result(problem, None, tuple(brackets))
    yield from _outline(problem, M, path, tuple(brackets))


def _summary(source: Problem, soliton: solutions.Soliton) -> Summary:
    gap = linear.find_gap(source.equation)
    # The edges get digits enough to tell the nearer one from ω.
    distance = min(source.equation.omega - gap.lower, gap.upper - source.equation.omega)
    error = max(min(distance / 20, 4e-5 * source.equation.medium.energy), gap.error)
    offset = source.equation.A if source.depth else 0
    return Summary(
        source=source,
        edges=(_edge(gap.lower - offset, error), _edge(gap.upper - offset, error)),
        gap=gap.index,
        L=soliton.L,
        M=soliton.M,
        K=soliton.K,
        digits=soliton.digits,
        norm=_at_most(_NORM_DIGITS, soliton.shown("norm"), soliton.norm),
        energy=_at_most(_NORM_DIGITS, soliton.shown("energy"), soliton.energy),
        epsilon=_at_most(_EPSILON_DIGITS, soliton.shown("epsilon"), soliton.epsilon),
        multiplier=_at_most(_NORM_DIGITS, soliton.shown("multiplier"), soliton.multiplier),
        in_full=tuple((label, soliton.shown(name)) for label, name in _LABELS.items()),
        final=soliton.final,
        error=soliton.error,
        note=soliton.note,
        stages=soliton.stages,
    )


def _edge(value: float, error: float) -> Decimal:
    return known(value, error) if math.isfinite(value) else Decimal(value)


def _at_most(digits: int, shown: Decimal, value: Real) -> Decimal:
    """Fewer digits are rounded from the value itself: rounding twice could spoil the last one."""
    return shown if len(shown.as_tuple().digits) <= digits else significant(value, digits)
