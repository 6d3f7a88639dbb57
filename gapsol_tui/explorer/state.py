"""What is viewed, as one immutable record. Nothing here needs NumPy or numba."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import NamedTuple

from gapsol_tui.explorer.worker.protocol import Failure
from solver.model import Bracket, Child, Code, Equation, ErrorEstimate, Progress, Settings, Stage

Word = Code

FIRST_VIEW = "Soliton"
_LONGEST = 200


@dataclass(frozen=True, slots=True)
class Problem:
    """`node` is a place in the tree: the symbols after the root 0×M. It may have outer zeros.

    The equation's first cell is that of the code's first symbol, whatever zeros come before it.
    """

    equation: Equation
    node: Word
    settings: Settings
    depth: bool = field(default=False, compare=False)
    """Whether the equation is named by μ and V₀. It is the same problem either way."""

    def __post_init__(self) -> None:
        if self.equation.U:  # It has no V₀.
            object.__setattr__(self, "depth", False)

    @property
    def lead(self) -> int:
        """The number of zeros before the code; 0 if there is no code."""
        return next((k for k, symbol in enumerate(self.node) if symbol), 0)

    @property
    def code(self) -> Word:
        """The node without its outer zeros; empty for ψ = 0."""
        end = max((k for k, symbol in enumerate(self.node, start=1) if symbol), default=0)
        return self.node[self.lead : end]

    @property
    def bare(self) -> "Problem":
        """The node's soliton, wherever it is in the tree."""
        return replace(self, node=self.code)

    @property
    def rooted(self) -> Equation:
        """The equation whose first cell is that of the node's first symbol, be it a zero."""
        return self.at_node(()).equation

    def at_node(self, node: Word) -> "Problem":
        """Another node of the same tree. Where cells differ, leading zeros move the code along."""
        other = replace(self, node=node)
        if other.lead == self.lead or self.equation.alike:
            return other
        cell = self.equation.first_cell + other.lead - self.lead
        return replace(other, equation=self.equation.at(first_cell=cell))


@dataclass(frozen=True, slots=True)
class Place:
    """What history and bookmarks return to: a problem, and the title of the view in front."""

    problem: Problem
    front: str = FIRST_VIEW


@dataclass(frozen=True, slots=True)
class Summary:
    """A soliton's numbers, with only their known digits. `source` fetches it again in a job (`recall`)."""

    source: Problem
    edges: tuple[Decimal, Decimal]
    """The gap's: in μ if `source.depth`, and otherwise in ω. They may be infinite."""
    gap: int
    L: int
    M: int
    K: int
    digits: int
    norm: Decimal
    energy: Decimal
    epsilon: Decimal
    multiplier: Decimal
    in_full: tuple[tuple[str, Decimal], ...]
    """Those four by their labels, with every known digit."""
    error: ErrorEstimate
    note: str | None
    stages: tuple[Stage, ...]
    final: bool
    """False if the solve goes on to more digits."""


@dataclass(frozen=True, slots=True)
class Result:
    """The answer to `problem`. There is no `soliton` at a node of zeros alone."""

    problem: Problem
    soliton: Summary | None
    brackets: tuple[Bracket, ...]


class Level(NamedTuple):
    """The children of one node: the symbols of the next cell, which has L linear levels below ω."""

    L: int
    symbols: Word
    """From the top of the list."""
    strips: tuple[Child, ...] = ()
    """In the same order, if there are any."""
    endless: bool = False
    """Whether these are only the first few."""


@dataclass(frozen=True, slots=True)
class Outline:
    """The tree along `path`: `levels[k]` holds the children of `path[:k]`. Only strips have a `root`."""

    problem: Problem
    root: Bracket | None
    path: Word
    levels: tuple[Level, ...]

    @property
    def M(self) -> int | None:
        return self.root.depth if self.root else None

    def fits(self, problem: Problem) -> bool:
        """Whether this is the tree of that problem's equation and settings."""
        return (self.problem.rooted, self.problem.settings) == (problem.rooted, problem.settings)


@dataclass(frozen=True, slots=True)
class State:
    """`problem` is what was asked. `result` is the last good answer, perhaps to an earlier question."""

    problem: Problem
    opened: Word
    """The deepest node whose children the tree lists."""
    result: Result | None = None
    outline: Outline | None = None
    found: tuple[Bracket, ...] = ()
    """The brackets so far of a search that is still running."""
    progress: Progress | None = None
    failure: Failure | None = None
    level: int | None = None
    """The bracket whose ends' orbits are drawn."""
    pins: tuple[Problem, ...] = ()
    """The solitons that are laid over the one in view."""
    front: str = FIRST_VIEW

    @property
    def place(self) -> Place:
        return Place(self.problem, self.front)

    @property
    def current(self) -> Result | None:
        """The result, if it answers what was asked."""
        return self.result if self.result and self.result.problem == self.problem else None

    @property
    def unfinished(self) -> bool:
        """Whether the soliton in view has fewer digits than its solve would reach."""
        return bool(self.current and self.current.soliton and not self.current.soliton.final)

    @property
    def cut_short(self) -> bool:
        return self.unfinished and not self.progress

    @property
    def marked(self) -> int:
        """The level stepped to; otherwise the newest of a running search, or the tree's node."""
        last = len(self.brackets) - 1
        if self.found or not self.result:
            return last
        problem = self.result.problem
        return min(len(problem.node) - problem.lead if self.level is None else self.level, last)

    @property
    def brackets(self) -> tuple[Bracket, ...]:
        return self.found or (self.result.brackets if self.result else ())


@dataclass(frozen=True, slots=True)
class History:
    """The way back and forward through what was viewed. Both lists end with the place that is nearest."""

    back: tuple[Place, ...] = ()
    forward: tuple[Place, ...] = ()

    def leaving(self, place: Place) -> "History":
        return History((*self.back[1 - _LONGEST :], place))

    def stepped(self, here: Place, step: int) -> "tuple[History, Place] | None":
        """The history after one step back (−1) or forward (+1), and where it leads. None at the end."""
        if step < 0 and self.back:
            return History(self.back[:-1], (*self.forward, here)), self.back[-1]
        if step > 0 and self.forward:
            return History((*self.back, here), self.forward[:-1]), self.forward[-1]
        return None
