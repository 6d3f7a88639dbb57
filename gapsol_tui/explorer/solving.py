"""The main job: a node's soliton, its brackets, and the tree around it."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from typing import Literal

from gapsol_tui.explorer.memory import solitons
from gapsol_tui.explorer.state import Outline, Problem, Result, Summary, Word
from gapsol_tui.explorer.worker.pacing import Throttle
from gapsol_tui.text.naming import check_gap_in_mu
from solver import linear, solutions, strips
from solver.errors import NotCodedError
from solver.model import Bracket, Equation, Progress, Real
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


@dataclass(frozen=True, slots=True)
class Bands:
    """The spectrum of a lattice that is no sum of cosines, so that the explorer need not find it too."""

    equation: Equation
    spectrum: linear.Spectrum


Step = Bands | Found | Result | Outline


def explore(problem: Problem, path: Word, last_M: int | None) -> Iterator[Step | None]:
    """Solve `problem`, and outline the tree along `path`. At ψ = 0 an automatic M stays at `last_M`."""
    if not problem.equation.has_cosine_lattice:
        yield Bands(problem.equation, linear.spectrum(problem.equation))
    if problem.depth:
        check_gap_in_mu(problem.equation)
    if not problem.code:
        yield from _explore_zero(problem, path, last_M)
        return
    source = problem.bare
    if problem.lead and (M := (yield from _root_depth(source))):
        source = replace(source, settings=replace(problem.settings, M=M + problem.lead))
    for step in _solve(source):
        if step is None or isinstance(step, Found):
            yield step
            continue
        yield Result(problem, _summary(source, step), step.brackets)
        if step.brackets:
            yield from _outline(problem, step.M - problem.lead, path, step.brackets)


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
    M = problem.settings.M or last_M or (yield from _root_depth(replace(problem, node=(1,))))
    if not M:
        raise NotCodedError("the strips form no tree at these parameters: type a code instead")
    tree, brackets = _tree(problem.equation, M, problem.settings.psi_inf), []
    for depth in range(len(problem.node) + 1):
        brackets.append(tree.bracket(problem.node[:depth]))
        yield None
    yield Result(problem, None, tuple(brackets))
    yield from _outline(problem, M, path, brackets)


def _outline(problem: Problem, M: int, path: Word, brackets: Sequence[Bracket]) -> Iterator[Outline | None]:
    """Levels that the soliton's own brackets cover are taken from them, so that the two panes agree."""
    own = brackets[-1].word[M:]
    shared = next((k for k, pair in enumerate(zip(own, path, strict=False)) if pair[0] != pair[1]), len(own))
    nodes = []
    for depth in range(len(path) + 1):
        if problem.lead <= depth <= shared:
            nodes.append(brackets[depth - problem.lead])
        else:
            nodes.append(_tree(problem.equation, M, problem.settings.psi_inf).bracket(path[:depth]))
            yield None
    yield Outline(problem, nodes[0], path, tuple(node.children for node in nodes))


@lru_cache(maxsize=4)
def _tree(equation: Equation, M: int, psi_inf: float) -> strips.StripTree:
    return strips.StripTree(equation, M, psi_inf)


def _summary(source: Problem, soliton: solutions.Soliton) -> Summary:
    gap = linear.find_gap(source.equation)
    # The edges get digits enough to tell the nearer one from ω.
    distance = min(source.equation.omega - gap.lower, gap.upper - source.equation.omega)
    error = max(min(distance / 20, 4e-5 * source.equation.medium.energy), gap.error)
    offset = source.equation.A if source.depth else 0
    return Summary(
        source=source,
        edges=(known(gap.lower - offset, error), known(gap.upper - offset, error)),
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
    )


def _at_most(digits: int, shown: Decimal, value: Real) -> Decimal:
    """Fewer digits are rounded from the value itself: rounding twice could spoil the last one."""
    return shown if len(shown.as_tuple().digits) <= digits else significant(value, digits)
