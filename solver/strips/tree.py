"""The tree of h-strips, expanded on demand."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from solver.linear.floquet import make_lattice
from solver.model.codes import Symbol, check_alphabet
from solver.model.equation import Equation
from solver.model.records import Bracket, Child
from solver.model.settings import DEFAULT_PSI_INF, Settings
from solver.numbers.parsing import Number
from solver.strips.strip import Strip, root_strip


@dataclass
class _Node:
    strip: Strip
    opened: dict[Symbol, "_Node"] = field(default_factory=dict)


class StripTree:
    """The strips inside 0×M. A word here is the symbols after those M zeros, so `()` is the root.

    Expanding a node is one level of the search that `solve` runs, and is done once.
    """

    def __init__(self, equation: Equation, M: int, psi_inf: Number = DEFAULT_PSI_INF) -> None:
        settings = Settings(M=M, psi_inf=psi_inf)
        lattice = make_lattice(equation)
        self.equation, self.M, self.L = equation, M, lattice.L
        self._root = _Node(root_strip(lattice, M, float(settings.psi_inf)))

    def bracket(self, word: Iterable[Symbol]) -> Bracket:
        """The bracket of a word. Its offsets are from the strip's own anchor."""
        symbols, node = tuple(word), self._root
        check_alphabet(symbols, self.L)
        for symbol in symbols:
            if symbol not in node.opened:
                node.opened[symbol] = _Node(node.strip.descend(symbol))
            node = node.opened[symbol]
        return node.strip.bracket((0,) * self.M + symbols)

    def children(self, word: Iterable[Symbol]) -> tuple[Child, ...]:
        """The strips inside a word's, in their order along the unstable manifold."""
        return self.bracket(word).children
