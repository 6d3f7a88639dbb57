"""One h-strip with its anchor, and the step from it to a child.

A strip's anchor is the orbit with the strip's word that meets the end condition one period after the last
symbol. Only a window of it is kept: before the window, every orbit of the strip is the anchor plus a
multiple of its tangent.
"""

import math
from typing import NamedTuple

import numpy as np
from gmpy2 import mpfr

from solver.errors import InputError, NotCodedError
from solver.flow.orbits import carry, collapses
from solver.linear.ends import bloch_solution, linear_matrices
from solver.linear.floquet import MIRROR, Lattice
from solver.model.codes import Code, Symbol, whole_symbols
from solver.model.records import Bracket, Child
from solver.numbers.multiprecision import UNBOUNDED, unbounded
from solver.orbit.cell import cell_states
from solver.orbit.newton import Chain, relax
from solver.runtime.arrays import Array
from solver.strips.children import NarrowedChild, find_children
from solver.strips.ends import END_SIGN, OUTER, ROOT, find_ends
from solver.strips.fan import Fan, follow, linear_reach, locate, open_fan
from solver.strips.scan import scan

_AHEAD = 6
"""Where cells differ, the decaying solution is found from so many wells further on."""


class Tree(NamedTuple):
    """What all the strips of one tree share."""

    lattice: Lattice
    psi_inf: float
    launch: int
    """The launch's well."""
    error: float
    """That of the lattice."""

    def window(self, start: int, depth: int) -> Lattice:
        """The line between two depths."""
        return self.lattice.between(self.launch + start, self.launch + depth)

    def decaying(self, depth: int) -> Array:
        """The linear solution that decays to the right, from a barrier to the well at a depth."""
        lattice, steps = self.window(depth - 1, depth + _AHEAD), self.lattice.model.steps
        if lattice.grid.alike:
            return lattice.right.tail[steps // 2 :]
        matrices = linear_matrices(lattice.model, (_AHEAD + 1) * steps).tolist()
        tail = np.array(
            bloch_solution(matrices, lattice.right.direction.tolist(), 0.5)[steps // 2 : steps + 1]
        )
        if not 0 < (size := np.abs(tail).max()) < math.inf:
            raise _not_coded(lattice, "a tail falls too steeply for doubles")
        return tail / size

    def symbols(self, depth: int) -> Code:
        """Those of the well at a depth."""
        if self.lattice.grid.alike:
            return cell_states(self.lattice).symbols
        return whole_symbols(self.lattice.levels(self.launch + depth))


class Strip(NamedTuple):
    """The strip of a word of `depth` symbols. `nodes` is its anchor from `start` periods after the launch."""

    tree: Tree
    depth: int
    start: int
    nodes: Array
    settled: Array
    """The anchor's nodes from the start of the parent's window to the start of this one."""
    tangent: Array
    gain: mpfr
    """dε/dt."""
    launch: mpfr
    """The anchor's ε."""
    move: mpfr
    """The anchor's ε minus that of the parent's anchor, to full relative accuracy."""
    fan: Fan
    slopes: Array
    low: float
    high: float
    s: int
    symbols: Code
    """The children's, from the left."""
    found: list[NarrowedChild]

    def length(self, t: float) -> mpfr:
        """A distance in t as one in ε."""
        return UNBOUNDED.mul(self.gain, t)

    def child(self, symbol: Symbol) -> NarrowedChild:
        if symbol not in self.symbols:
            raise _not_coded(self.tree.lattice, f"the cell has no state {symbol}")
        return self.found[self.symbols.index(symbol)]

    def bracket(self, path: Code) -> Bracket:
        """This strip's record, with offsets from its anchor. `path` starts with its word."""
        low, span, s, children = self.low, self.high - self.low, self.s, []
        for symbol, child in zip(self.symbols, self.found, strict=True):
            start, end = max((child.start - low) / span, 0.0), min((child.end - low) / span, 1.0)
            children.append(Child(symbol, s, start, end, self.length(child.width)))
            s = -s
        left, right = self.length(low), self.length(self.high)
        # The ends are found to about 10⁻¹² of the width; the rounding of ω then adds up along the word.
        share = 2e-11 + 30 * self.depth * self.tree.error
        error = self.length(span * share)
        return Bracket(
            path,
            self.depth,
            self.s,
            UNBOUNDED.add(self.launch, left),
            UNBOUNDED.add(self.launch, right),
            left,
            right,
            self.length(span),
            UNBOUNDED.add(error, UNBOUNDED.mul(UNBOUNDED.abs(self.launch), share)),
            error,
            tuple(children),
        )

    def guess(self, child: NarrowedChild) -> Array:
        """Nodes close to a child's anchor: an orbit inside it up to the last barrier, then a Bloch tail."""
        tree, fan = self.tree, self.fan
        model, end = tree.window(self.start, self.depth).model, len(self.nodes) - 1
        nodes = np.empty((len(self.nodes) + model.steps, 2))
        follow(fan, self.nodes, self.slopes, (child.start + child.end) / 2, nodes)
        reached, top = fan.node + len(child.path) - 1, end + model.steps // 2
        nodes[fan.node : reached + 1] = child.path
        if reached < top:
            stops = np.arange(reached + 1.0, top + 1)
            nodes[reached + 1 : top + 1] = carry(model, reached, child.path[-1:], stops, tree.psi_inf)[:, 0]
        if not math.isfinite(sum(nodes[top].tolist())):
            raise _not_coded(tree.lattice, f"a strip {self.depth + 1} symbols deep has a hole in it")
        decaying = tree.decaying(self.depth + 1)
        nodes[top + 1 :] = decaying[1:] * (decaying[0].dot(nodes[top]) / decaying[0].dot(decaying[0]))
        return nodes

    def descend(self, symbol: Symbol) -> "Strip":
        """The child with this symbol."""
        lattice, child = self.tree.window(self.start, self.depth + 1), self.child(symbol)
        row = lattice.end_row if lattice.grid.alike else self.tree.decaying(self.depth + 1)[-1, ::-1] * MIRROR
        chain = relax(lattice.model, self.guess(child), self.tangent, row, rough=True)
        margin = 1e-9 * (self.high - self.low)
        t = locate(self.fan, chain.nodes[self.fan.node], child.start) if chain else math.nan
        if chain is None or not child.before - margin < t < child.after + margin:
            raise _not_coded(lattice, f"a strip {self.depth + 1} symbols deep holds no soliton")
        # A child thinner than the margin is known by its width alone.
        reach = 1.001 * child.width
        low, high = max(child.before - t - margin, -reach), min(child.after - t + margin, reach)
        move, marks = self.length(t), (low, child.start - t, child.end - t, high)
        return _build(self.tree, self.start, chain, self.gain, UNBOUNDED.add(self.launch, move), move, marks)


def root_strip(lattice: Lattice, M: int, psi_inf: float) -> Strip:
    """Phase 1: the strip of M zeros, whose anchor is ψ = 0."""
    alike, lattice = lattice.grid.alike, lattice.between(1 - M, 1)
    model = lattice.model
    if not lattice.equation.collapses:
        raise _not_coded(lattice, "large orbits need not collapse")
    if psi_inf < 4 * model.amplitude:
        raise InputError(
            f"ψ∞ = {psi_inf:g} is too close to the solitons' own amplitude:"
            f" take at least {5 * model.amplitude:.2g}",
            "psi_inf",
        )
    periods = min(M, math.ceil(18 / lattice.decay) + 1) if alike else M
    scale = UNBOUNDED.pow(unbounded(lattice.multiplier), periods - M)
    tangent = lattice.direction if scale > 0 else -lattice.direction
    chain = relax(model, np.zeros((periods * model.steps + 1, 2)), tangent, lattice.end_row)
    assert chain is not None, "zero is a solution"
    reach = _first_collapse(lattice, chain, psi_inf)
    tree, zero = (
        Tree(lattice, psi_inf, 1 - M, lattice.total_error),
        unbounded(0),
    )
    # The search for the ends then begins in the last 0.2% of the reach.
    marks = -reach, -0.9988 * reach, 0.9988 * reach, reach
    return _build(tree, M - periods, chain, UNBOUNDED.abs(scale), zero, zero, marks)


def _lead(lattice: Lattice) -> float:
    """How far before a cell's centre a strip's ends collapse: in the well's middle, if that comes first."""
    return max(-lattice.well_offset, 0.0)


def _first_collapse(lattice: Lattice, zero: Chain, psi_inf: float) -> float:
    """An amplitude just above the least at which the launch collapses within the chain of ψ = 0."""
    model, periods = lattice.model, len(zero.growth) // lattice.model.steps
    if np.cumsum(np.log(zero.growth)).max() > 690:
        raise _not_coded(lattice, "the launch is too small for doubles")
    largest = np.abs(np.cumprod(zero.growth) * zero.tangents[1:, 0]).max()
    decay = lattice.decay if lattice.grid.alike else math.log(max(largest, 1)) / periods
    amplitude = 0.02 * model.amplitude * min(1, max(decay, 1 / periods)) / largest
    # The last ladder's steps are a small part of a period's growth, so that none jumps the gap to the next
    # strip. Each finer ladder starts two steps back, in case the coarser one has landed in that strip.
    step, finest = 0.25, min(max(decay, 0.1 / periods), 0.7) / 8
    deadline = float(model.widths(len(zero.growth)).sum()) - _lead(lattice)
    while amplitude < psi_inf:
        tried = amplitude * np.exp(step * np.arange(1, 17))
        late = collapses(model, 0, np.outer(tried, lattice.direction), deadline, psi_inf, 0.3)[0]
        if not (late < 0).any():
            amplitude = tried[-1]
        elif step <= finest:
            return float(tried[np.argmax(late < 0)])
        else:
            amplitude, step = tried[np.argmax(late < 0)] * math.exp(-2 * step), step / 8
    raise _not_coded(lattice, "no orbit of the unstable manifold collapses")


def _build(
    tree: Tree, start: int, chain: Chain, gain: mpfr, launch: mpfr, move: mpfr, marks: tuple[float, ...]
) -> Strip:
    """The strip around an anchor, given t just outside its left end, near each end, and outside its right."""
    lattice, psi_inf, (low, near_left, near_right, high) = tree.lattice, tree.psi_inf, marks
    depth = start + len(chain.growth) // lattice.model.steps
    skipped = linear_reach(lattice.model, chain.nodes, chain.growth, high - low) // lattice.model.steps
    model, symbols = tree.window(start + skipped, depth).model, tree.symbols(depth)
    wanted = len(symbols)
    first = skipped * model.steps
    stretch = math.prod(chain.growth[:first].tolist(), start=1.0)
    nodes, tangents = chain.nodes[first:], chain.tangents[first:]
    fan, slopes = open_fan(model, nodes, tangents, chain.growth[first:], low * stretch, high * stretch)
    if lead := _lead(lattice):
        fan = fan._replace(x=fan.x + lead)

    left, right = find_ends(model, fan, near_left * stretch, near_right * stretch, psi_inf).tolist()
    if not left[ROOT] < right[ROOT] or left[END_SIGN] == right[END_SIGN]:
        raise _not_coded(
            lattice, f"the ends of a strip {depth} symbols deep do not collapse with opposite signs"
        )
    samples, count = scan(model, fan, left[OUTER], right[OUTER], wanted, psi_inf)
    if count != wanted:
        raise _not_coded(lattice, f"a strip {depth} symbols deep splits into {count}, not {wanted}")
    found = find_children(model, fan, samples, count, psi_inf)
    if found is None:
        raise _not_coded(lattice, f"a strip {depth} symbols deep splits into more than {wanted}")
    s = int(right[END_SIGN])
    return Strip(
        tree,
        depth,
        start + skipped,
        nodes,
        chain.nodes[:first].copy(),
        tangents[0],
        UNBOUNDED.div(gain, stretch),
        launch,
        move,
        fan,
        slopes,
        left[ROOT],
        right[ROOT],
        s,
        symbols[::s],
        found,
    )


def _not_coded(lattice: Lattice, why: str) -> NotCodedError:
    return NotCodedError(f"the strips form no tree at {lattice.equation.place()}: {why}")
