"""The checker: what must be trusted, with the modules that it imports. docs/proofs.md has the proofs.

A certificate is a graph of *cells*, each cut into S *steps*. On a step, x = centre + half·t with −1 ≤ t ≤ 1,
and ψ'' = f(t, ψ) = vψ + gψ³/(1 + σψ²) + qψ⁵, with slopes taken in t. A step gives three polynomials in
t: p, near a solution, and u and s, near an unstable and a stable solution of the linearised equation. Its
*box* is the set of (ψ, ψ') = (p, p') + a(u, u') + b(s, s') at t = −1, with |a| ≤ rᵘ and |b| ≤ rˢ. Its *tube*
is |ψ − p| ≤ τ.

If `enclose` accepts every step and `follows` every edge, then along each two-sided path in the graph exactly
one solution stays in the tubes. The edges are not read from the certificate: they follow from its claim.

A certificate holds whole numbers, and the equation as text. All arithmetic is in balls, where a
comparison is true only if it holds for every point of both balls. So each test reads `if not a < b: refuse`.
"""

from collections.abc import Generator, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, pairwise
from typing import Any, NamedTuple

from flint import arb, arb_poly, arb_series

from solver.analyses.proof.curves import Refusal, ball, size
from solver.analyses.proof.line import Coefficients, Data, Line
from solver.numbers.balls import precision

DIRECTION_BITS = 50
"""u and s are in units of 2^−DIRECTION_BITS. All else is in units of 2^−bits."""
_DIRECTION_UNIT = arb((1, -DIRECTION_BITS))
GUARD_BITS = 24

Pair = tuple[arb, arb]
Word = dict[int, Any]
"""The symbols at some wells, counted from a cell's own."""


class Bounds(NamedTuple):
    """sup|ψ − p| ≤ `distance`; no other solution stays within `uniqueness` of ψ; `norm` holds ∫ψ²."""

    distance: Fraction
    uniqueness: Fraction
    norm: tuple[Fraction, Fraction] | None
    line: Line
    reaches: list[arb]
    """The bound on |ψ − p| on each step."""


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
    half: arb


def enclose(line: Line, step: Data, number: int) -> Enclosure:
    """Bound the solutions from a step's box by the residuals of p, u and s, and Gronwall's inequality."""
    found, unit = line.coefficients(number), line.unit
    p = arb_poly(step["psi"]) * unit
    u, s = (arb_poly(step[name]) * _DIRECTION_UNIT for name in ("unstable", "stable"))
    r_u, r_s, tube = (n * unit for n in (*step["radii"], step["tube"]))
    if not (r_u > 0 and r_s > 0):
        raise Refusal("a radius is not positive")
    half, height, sizes = found.half, size(p), (size(u), size(s))
    factor, linear, drift, stray = forces(line, found, p, height, tube)
    k = (size(linear) + drift + unit).sqrt().abs_upper()
    # If e = e' = 0 at t = −1 and |e''| ≤ k²|e| + R, then |e| ≤ R·gain and |e'| ≤ R·slope_gain.
    gain, slope_gain = 2 * (k.sinh() / k) ** 2, (2 * k).sinh() / k
    # A jump in a margin acts like a residual of at most `leak` times the solution's size.
    leak = None if stray is None else (1 + k) * stray
    if leak is not None and not leak * gain < 1:
        raise Refusal("the margins are too wide for the jumps in them")
    start, end, errors = [], [], []
    for y, y_size, force, unknown in (
        (p, height, factor * p, 0),
        (u, sizes[0], linear * u, drift * sizes[0]),
        (s, sizes[1], linear * s, drift * sizes[1]),
    ):
        slope = y.derivative()
        residual = size(slope.derivative() - force) + unknown
        if leak is not None:
            residual = (residual + leak * y_size) / (1 - leak * gain)
        errors.append(residual * gain)
        start.append((y(-1), slope(-1)))
        end.append((y(1) + ball(errors[-1]), slope(1) + ball(residual * slope_gain)))
    reach = (errors[0] + r_u * (sizes[0] + errors[1]) + r_s * (sizes[1] + errors[2])).abs_upper()
    if not reach < tube:
        raise Refusal("the tube does not hold the solutions from the box")
    integral, middle = (p * p).integral(), p(0) + ball(reach)
    norm = (integral(1) - integral(-1) + ball(2 * reach * (2 * height + reach))) * half
    return Enclosure(tuple(start), tuple(end), (r_u, r_s), reach, tube - reach, middle, norm, half)


def forces(
    line: Line, found: Coefficients, p: arb_poly, height: arb, tube: arb
) -> tuple[arb_poly, arb_poly, arb, arb | None]:
    """f/ψ and ∂f/∂ψ along p; how far each may be from that in the tube; and its integral in the margins.

    Neither sign is assumed, and σ ≥ 0 only lessens the first two derivatives of ψ³/(1 + σψ²).
    """
    square, top, (_, v, g, g_size, q, strays, *_) = p * p, height + tube, found
    damping = arb_poly([1]) if line.saturation == 0 else reciprocal(square * line.saturation + 1)
    cubic, quintic = g * square * damping, arb_poly() if q == 0 else square * square * q
    return (
        v + cubic + quintic,
        v + cubic * (damping * 2 + 1) + quintic * 5,
        (6 * g_size + 20 * abs(q) * top * top) * top * tube,
        strays[0] + 3 * strays[1] * top * top if strays else None,
    )


def reciprocal(below: arb_poly) -> arb_poly:
    """Encloses 1/below, where below ≥ 1 for all real t: any w is then within |1 − below·w| of it."""
    with precision(terms=len(below) + 8):
        w = arb_poly([c.mid() for c in arb_series(below.coeffs(), prec=len(below) + 8).inv().coeffs()])
    return w + ball(size(1 - below * w))


def follows(a: Enclosure, b: Enclosure) -> arb:
    """Check that a's box is stretched right across b's. Returns a bound below 1 on the contraction θ."""
    centre, (u, du), (s, ds) = b.start
    determinant = u * ds - s * du
    # It is dψ/dx that is continuous, and each step has its own t.
    ratio = b.half / a.half
    (y, dy), *images = ((y, dy * ratio) for y, dy in a.end)
    miss = y - centre[0], dy - centre[1]
    (d_u, d_s), (m_uu, m_su), (m_us, m_ss) = (
        (abs((y * ds - s * dy) / determinant), abs((u * dy - y * du) / determinant))
        for y, dy in (miss, *images)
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
    """Verify a certificate, or raise `Refusal`. Yields the number of cells done, as a sign of life."""
    claim, cells, bits = certificate["claim"], certificate["cells"], certificate["bits"] + GUARD_BITS
    if claim not in ("soliton", "periodic", "wall", "all codes"):
        raise Refusal("the claim is unknown")
    if not (cells and all(len(cell["steps"]) == certificate["steps"] > 0 for cell in cells)):
        raise Refusal("a cell does not fill a period")
    with precision(bits):
        line = Line(certificate)
    firsts, lasts, middles, rooms, reaches = [], [], [], [], []
    theta = reach = norm = half = arb(0)
    at = None
    try:
        for n, cell in enumerate(cells):
            steps: list[Enclosure] = []
            for phase, step in enumerate(cell["steps"]):
                at = n, phase
                with precision(bits):
                    steps.append(here := enclose(line, step, n * certificate["steps"] + phase))
                    theta = theta.max(follows(steps[-2], here)) if phase else theta
                    reach, norm, half = reach.max(here.reach), norm + here.norm, half.max(here.half)
                yield n
            reaches += [step.reach for step in steps]
            firsts.append(steps[0])
            lasts.append(steps[-1])
            middles.append([step.middle for step in steps])
            with precision(bits):
                rooms.append(min(step.room.lower() for step in steps))
        at = None
        for a, b in (code_edges if claim == "all codes" else state_edges)(certificate):
            at = b, 0
            with precision(bits):
                theta = theta.max(follows(lasts[a], firsts[b]))
            at = None
            yield len(cells)
    except Refusal as refusal:
        refusal.at = at
        raise
    with precision(bits):
        if claim == "all codes":
            check_distinct(certificate, middles)
        elif not any(value > 0 or value < 0 for values in middles for value in values):
            raise Refusal("the solution is not told apart from ψ = 0")
        if claim == "soliton":
            # Beyond the cells, |ψ| ≤ reach·θʲ on the j-th step, on either side.
            norm += ball(4 * half * reach * reach / (1 - theta * theta))
        if not (theta < 1 and norm.is_finite()):
            raise Refusal("the contraction is too weak")
        # The allowance can only weaken the claim, so it needs no check.
        distance = exact(reach + abs(certificate["allowance"]) * line.unit)[1]
        room = exact(min(rooms))[0]
        return Bounds(
            distance, room, exact(norm) if claim in ("soliton", "periodic") else None, line, reaches
        )


def exact(value: arb) -> tuple[Fraction, Fraction]:
    """The two ends of a ball."""
    middle, radius = (
        int(m) * Fraction(2) ** int(e) for m, e in (value.mid().man_exp(), value.rad().man_exp())
    )
    return middle - radius, middle + radius
