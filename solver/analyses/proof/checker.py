"""The checker: all that has to be trusted in a proof, besides Arb. docs/proofs.md proves that it suffices.

The equation is ψ'' = f(x, ψ) = (U − ω + gψ² + qψ⁴)ψ. A certificate is a graph of *cells*. A cell is one
period of the lattice, cut into S *steps*. On a step, x = centre + t·π/2S with −1 ≤ t ≤ 1, and slopes are
taken in t. A step gives three polynomials in t: p, near a solution, and u and s, near an unstable and a
stable solution of the linearised equation. Its *box* is the set of (ψ, ψ') = (p, p') + a(u, u') + b(s, s')
at t = −1, with |a| ≤ rᵘ and |b| ≤ rˢ. Its *tube* is |ψ − p| ≤ τ.

If `enclose` accepts every step and `follows` every edge, then along each two-sided path in the graph exactly
one solution stays in the tubes. The edges are not read from the certificate: they follow from its claim.

A certificate holds whole numbers, and the equation's decimals. All arithmetic is in balls, where a
comparison is true only if it holds for every point of both balls. So each test reads `if not a < b: refuse`.
"""

from collections.abc import Generator, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations, pairwise
from threading import RLock
from typing import Any, NamedTuple

from flint import arb, arb_poly, ctx

DIRECTION_BITS = 50
"""u and s are in units of 2^−DIRECTION_BITS. All else is in units of 2^−bits."""
GUARD_BITS = 24
PRECISION = RLock()
"""All threads share one precision in flint. It is set only with this lock, and never across a yield."""

Data = Mapping[str, Any]
Pair = tuple[arb, arb]
Word = dict[int, Any]
"""The symbols at some wells, counted from a cell's own."""


class Refusal(Exception):
    """The certificate does not prove its claim. `at` is the cell and the step at fault, if there is one."""

    at: tuple[int, int] | None = None


class Bounds(NamedTuple):
    """sup|ψ − p| ≤ `distance`; no other solution stays within `uniqueness` of ψ; `norm` holds ∫ψ²."""

    distance: Fraction
    uniqueness: Fraction
    norm: tuple[Fraction, Fraction] | None


class Enclosure(NamedTuple):
    """What is known of the solutions that start in a step's box."""

    start: tuple[Pair, ...]
    """The box's centre and its two directions."""
    end: tuple[Pair, ...]
    """Their images at t = 1: under the flow, and under its difference quotients anywhere in the tube."""
    radii: Pair
    reach: arb
    """A bound on |ψ − p|."""
    room: arb
    """τ − reach."""
    middle: arb
    """ψ at t = 0."""
    norm: arb
    """∫ψ² dx."""


def ball(radius: arb) -> arb:
    return arb(0, radius.abs_upper())


def size(polynomial: arb_poly) -> arb:
    """A bound on |polynomial(t)| for −1 ≤ t ≤ 1."""
    return polynomial(arb(0, 1)).abs_upper()


class Flow:
    """The equation on each of the S steps of a period, in the variable t."""

    def __init__(self, certificate: Data) -> None:
        self.unit, self.direction_unit = arb(2) ** -certificate["bits"], arb(2) ** -DIRECTION_BITS
        self.half = arb.pi() / (2 * certificate["steps"])
        self.offset = certificate["offset"]
        omega, A, q = (arb(str(certificate[name])) for name in ("omega", "A", "quintic"))
        self.potential = [-omega, A, *(arb(str(c)) for c in certificate["harmonics"])]
        self.strength = [arb(str(c)) for c in certificate["g"]]
        self.q = q * self.half**2
        self.known: dict[int, tuple[arb_poly, arb_poly, arb]] = {}

    def coefficients(self, phase: int) -> tuple[arb_poly, arb_poly, arb]:
        """U − ω, g and a bound on |g|, each times (dx/dt)²."""
        if phase not in self.known:
            centre = (self.offset + 2 * phase) * self.half
            v, g = (self.cosines(terms, centre) * self.half**2 for terms in (self.potential, self.strength))
            self.known[phase] = v, g, size(g)
        return self.known[phase]

    def cosines(self, amplitudes: Sequence[arb], centre: arb) -> arb_poly:
        """Σ amplitudes[j] cos 2jx, with Lagrange's remainder in the constant term."""
        total = arb_poly(list(amplitudes[:1]))
        for j, amplitude in enumerate(amplitudes[1:], start=1):
            sin, cos = (2 * j * centre).sin_cos()
            series: list[arb] = []
            term = arb(1)
            while term > self.unit:
                series.append(term * (cos, -sin, -cos, sin)[len(series) % 4])
                term *= 2 * j * self.half / len(series)
            total += (arb_poly(series) + ball(term)) * amplitude
        return total

    def enclose(self, step: Data, phase: int) -> Enclosure:
        """Bound the solutions from a step's box by the residuals of p, u and s, and Gronwall's inequality."""
        v, g, g_size = self.coefficients(phase)
        p = arb_poly(step["psi"]) * self.unit
        u, s = (arb_poly(step[name]) * self.direction_unit for name in ("unstable", "stable"))
        r_u, r_s, tube = (n * self.unit for n in (*step["radii"], step["tube"]))
        if not (r_u > 0 and r_s > 0):
            raise Refusal("a radius is not positive")
        square, height = p * p, size(p)
        cubic, quintic = g * square, arb_poly() if self.q == 0 else square * square * self.q
        # Within the tube, ∂f/∂ψ is within `drift` of `linear`, and at most k² in size.
        linear, top = v + cubic * 3 + quintic * 5, height + tube
        drift = (6 * g_size + 20 * abs(self.q) * top * top) * top * tube
        k = (size(linear) + drift + self.unit).sqrt().abs_upper()
        # If e = e' = 0 at t = −1 and |e''| ≤ k²|e| + R, then |e| ≤ R·gain and |e'| ≤ R·slope_gain.
        gain, slope_gain = 2 * (k.sinh() / k) ** 2, (2 * k).sinh() / k
        start, end, errors = [], [], []
        sizes = size(u), size(s)
        for y, force, unknown in (
            (p, (v + cubic + quintic) * p, arb(0)),
            (u, linear * u, drift * sizes[0]),
            (s, linear * s, drift * sizes[1]),
        ):
            slope = y.derivative()
            residual = size(slope.derivative() - force) + unknown
            errors.append(residual * gain)
            start.append((y(-1), slope(-1)))
            end.append((y(1) + ball(errors[-1]), slope(1) + ball(residual * slope_gain)))
        reach = (errors[0] + r_u * (sizes[0] + errors[1]) + r_s * (sizes[1] + errors[2])).abs_upper()
        if not reach < tube:
            raise Refusal("the tube does not hold the solutions from the box")
        integral = square.integral()
        norm = (integral(1) - integral(-1) + ball(2 * reach * (2 * height + reach))) * self.half
        return Enclosure(tuple(start), tuple(end), (r_u, r_s), reach, tube - reach, p(0) + ball(reach), norm)


def follows(a: Enclosure, b: Enclosure) -> arb:
    """Check that a's box is stretched right across b's. Returns a bound below 1 on the contraction θ."""
    centre, (u, du), (s, ds) = b.start
    determinant = u * ds - s * du
    miss = a.end[0][0] - centre[0], a.end[0][1] - centre[1]
    (d_u, d_s), (m_uu, m_su), (m_us, m_ss) = (
        (abs((y * ds - s * dy) / determinant), abs((u * dy - y * du) / determinant))
        for y, dy in (miss, a.end[1], a.end[2])
    )
    (a_u, a_s), (b_u, b_s) = a.radii, b.radii
    stable, unstable, stretched = m_ss * a_s + m_su * a_u, b_u + m_us * a_s, m_uu.abs_lower() * a_u
    if not stable + d_s < b_s:
        raise Refusal("the stable inequality fails (the box's image is wider than the next box)")
    if not unstable + d_u < stretched:
        raise Refusal("the unstable inequality fails (the box's image does not reach across the next box)")
    return (stable / b_s).max(unstable / stretched).abs_upper()


def is_zero(cell: Data) -> bool:
    return not any(any(step["psi"]) for step in cell["steps"])


def state_edges(certificate: Data) -> Iterator[tuple[int, int]]:
    """A periodic state is one loop. Otherwise a loop of the first cells leads to one of the last."""
    cells, last = certificate["cells"], len(certificate["cells"]) - 1
    yield from pairwise(range(last + 1))
    if certificate["claim"] == "periodic":
        yield last, 0
        return
    left, right = certificate["loops"]
    if not (left > 0 and right > 0 and left + right <= len(cells)):
        raise Refusal("the two loops do not fit among the cells")
    if certificate["claim"] == "soliton" and not all(map(is_zero, cells[:left] + cells[-right:])):
        raise Refusal("a soliton's loops must be exactly zero")
    yield from ((left - 1, 0), (last, last + 1 - right))


def code_edges(certificate: Data) -> Iterator[tuple[int, int]]:
    """Each cell has a word around its own symbol. An edge joins any two that can be neighbours in a sequence.

    The words must be the leaves of a tree that asks for one more symbol at each fork, on the left or on the
    right, and has a branch for every answer. Then each well of each sequence has exactly one cell.
    """
    cells, symbols = certificate["cells"], certificate["symbols"]
    words: list[Word] = [dict(enumerate(cell["word"], start=-cell["middle"])) for cell in cells]
    if 0 not in symbols or not 1 < len(set(symbols)) == len(symbols):
        raise Refusal("the symbols must differ, and include 0 and another")
    if not all(0 in word and set(word.values()) <= set(symbols) for word in words):
        raise Refusal("a word has no middle, or has a symbol that is not listed")

    def tree(group: list[int], left: int, right: int) -> Any:
        """For the words that agree on the wells strictly between `left` and `right`."""
        if len(group) == 1 and len(words[group[0]]) == right - left - 1:
            return group[0]
        for well, wider in (right, (left, right + 1)), (left, (left - 1, right)):
            if group and all(well in words[n] for n in group):
                return well, {c: tree([n for n in group if words[n][well] == c], *wider) for c in symbols}
        raise Refusal("the words do not cover every sequence exactly once")

    def matching(fork: Any, known: Word) -> list[int]:
        if isinstance(fork, int):
            return [fork]
        well, branches = fork
        return [n for c in symbols if known.get(well, c) == c for n in matching(branches[c], known)]

    root = tree(list(range(len(cells))), -1, 0)
    if not all(is_zero(cell) for cell in cells if all(c == 0 for c in cell["word"])):
        raise Refusal("the cell of the word of zeros must be exactly zero")
    for a, word in enumerate(words):
        yield from ((a, b) for b in matching(root, {well - 1: c for well, c in word.items()}))


def check_distinct(certificate: Data, middles: Sequence[Sequence[arb]]) -> None:
    """Any two symbols must have a step at whose centre their values of ψ never meet, whatever the words."""
    hulls: dict[Any, Sequence[arb]] = {}
    for cell, values in zip(certificate["cells"], middles, strict=True):
        symbol = cell["word"][cell["middle"]]
        hulls[symbol] = [x.union(y) for x, y in zip(hulls.get(symbol, values), values, strict=True)]
    for a, b in combinations(hulls, 2):
        if not any(x < y or y < x for x, y in zip(hulls[a], hulls[b], strict=True)):
            raise Refusal(f"the solutions with the symbols {a} and {b} are not told apart")


def check(certificate: Data) -> Generator[int, None, Bounds]:
    """Verify a certificate, or raise `Refusal`. Yields the number of cells done, as a sign of life.

    If other code changes flint's precision meanwhile, that can make the check fail, but no bound wrong.
    """
    claim, cells, bits = certificate["claim"], certificate["cells"], certificate["bits"] + GUARD_BITS
    if claim not in ("soliton", "periodic", "wall", "all codes"):
        raise Refusal("the claim is unknown")
    if not (cells and all(len(cell["steps"]) == certificate["steps"] > 0 for cell in cells)):
        raise Refusal("a cell does not fill a period")
    with PRECISION, ctx.workprec(bits):
        flow = Flow(certificate)
    firsts, lasts, middles, rooms = [], [], [], []
    theta = reach = norm = arb(0)
    at = None
    try:
        for n, cell in enumerate(cells):
            steps: list[Enclosure] = []
            for phase, step in enumerate(cell["steps"]):
                at = n, phase
                with PRECISION, ctx.workprec(bits):
                    steps.append(here := flow.enclose(step, phase))
                    theta = theta.max(follows(steps[-2], here)) if phase else theta
                    reach, norm = reach.max(here.reach), norm + here.norm
                yield n
            firsts.append(steps[0])
            lasts.append(steps[-1])
            middles.append([step.middle for step in steps])
            rooms.append(min(exact(step.room)[0] for step in steps))
        at = None
        for a, b in (code_edges if claim == "all codes" else state_edges)(certificate):
            at = b, 0
            with PRECISION, ctx.workprec(bits):
                theta = theta.max(follows(lasts[a], firsts[b]))
            at = None
            yield len(cells)
    except Refusal as refusal:
        refusal.at = at
        raise
    with PRECISION, ctx.workprec(bits):
        if claim == "all codes":
            check_distinct(certificate, middles)
        elif not any(value > 0 or value < 0 for values in middles for value in values):
            raise Refusal("the solution is not told apart from ψ = 0")
        if claim == "soliton":
            # Beyond the cells, |ψ| ≤ reach·θʲ on the j-th step, on either side.
            norm += ball(4 * flow.half * reach * reach / (1 - theta * theta))
        if not (theta < 1 and norm.is_finite()):
            raise Refusal("the contraction is too weak")
        # The allowance can only weaken the claim, so it needs no check.
        distance = exact(reach + abs(certificate["allowance"]) * flow.unit)[1]
        return Bounds(distance, min(rooms), exact(norm) if claim in ("soliton", "periodic") else None)


def exact(value: arb) -> tuple[Fraction, Fraction]:
    """The two ends of a ball."""
    middle, radius = (
        int(m) * Fraction(2) ** int(e) for m, e in (value.mid().man_exp(), value.rad().man_exp())
    )
    return middle - radius, middle + radius
