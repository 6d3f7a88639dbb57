"""The worker's part of the tree: a node's children, as strips or else as the symbols of their cell."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache

from gapsol_tui.explorer.state import Level, Outline, Problem, Word
from solver import linear, orbit, strips
from solver.model import Bracket, Equation, number


def strip_outline(
    problem: Problem, M: int, path: Word, brackets: Sequence[Bracket]
) -> Iterator[Outline | None]:
    """Levels that the soliton's own brackets cover are taken from them, so that the two panes agree.

    Where λ < 0 one more empty well turns the manifold over. An automatic M may change as the highlight moves,
    so the list is laid out by the root's orientation, which keeps every row in its place.
    """
    own = brackets[-1].word[M:]
    shared = next((k for k, pair in enumerate(zip(own, path, strict=False)) if pair[0] != pair[1]), len(own))
    nodes = []
    for depth in range(len(path) + 1):
        if problem.lead <= depth <= shared:
            nodes.append(brackets[depth - problem.lead])
        else:
            nodes.append(strip_tree(problem.rooted, M, problem.settings.psi_inf).bracket(path[:depth]))
            yield None
    levels = []
    for node in nodes:
        children = node.children[:: -nodes[0].s]
        symbols = tuple(child.symbol for child in children)
        levels.append(Level(max(map(number, symbols)), symbols, children))
    yield Outline(problem, nodes[0], path, tuple(levels))


def symbol_outline(problem: Problem, path: Word) -> Iterator[Outline | None]:
    """Where other nodes may have strips, the symbols are in the order that those would have."""
    equation, levels, s = problem.rooted, [], 1
    for depth in range(len(path) + 1):
        L, symbols = _symbols(equation, 1 if equation.alike else depth + 1)
        if equation.collapses:
            levels.append(Level(L, symbols[::-s]))
            if depth < len(path) and path[depth] in symbols:
                s *= (-1) ** symbols.index(path[depth])
        else:
            rising = sorted(symbols, key=lambda i: (abs(number(i)), str(i).lstrip("-"), number(i) < 0))
            levels.append(Level(L, tuple(rising), endless=equation.attracts and not equation.medium.uniform))
        yield None
    yield Outline(problem, None, path, tuple(levels))


@lru_cache(maxsize=256)
def _symbols(equation: Equation, well: int) -> tuple[int, Word]:
    symbols = (-1, 0, 1) if equation.medium.uniform else orbit.alphabet(equation, well)
    return linear.cell_levels(equation, well), symbols


@lru_cache(maxsize=4)
def strip_tree(equation: Equation, M: int, psi_inf: float) -> strips.StripTree:
    return strips.StripTree(equation, M, psi_inf)
