"""The checker's reading of a certificate's equation: a line of steps, each with its own coefficients.

Like `checker`, this has to be trusted.
"""

from collections.abc import Mapping
from copy import copy
from fractions import Fraction
from typing import Any, NamedTuple

from flint import arb, arb_poly, ctx

from solver.analyses.proof.curves import FLATTEST, HALVINGS, Curve, Refusal, size
from solver.analyses.proof.record import NODE_BITS
from solver.analyses.proof.tails import exact_value, frozen_parts, half_line, repeats
from solver.formula.parsing import Formula, parse_formula
from solver.formula.series import State
from solver.formula.table import Table
from solver.model.equation import TERMS, stored_terms
from solver.numbers.balls import precision, to_ball
from solver.numbers.parsing import Exact, parse_number

NO_TABLES = "a table gives U only at its rows: fit a formula to it, and prove that"
Data = Mapping[str, Any]


class Coefficients(NamedTuple):
    """On a step x = centre + `half`·t, and ψ'' = vψ + gψ³/(1 + σψ²) + qψ⁵ in t.

    The polynomials enclose v and g. They may fail to in the margins, at the step's two ends. `strays` bounds
    ∫|error| dt there, for each.
    """

    half: arb
    v: arb_poly
    g: arb_poly
    g_size: arb
    q: arb
    strays: tuple[arb, arb] | None
    scale: arb
    """half²/a, which v, g and q include."""
    g_top: arb
    """A bound on |g| that holds in the margins too."""


def ends_of(certificate: Data, number: int) -> tuple[int, Fraction, Fraction]:
    """Step `number` runs from (n + a)·d to (n + b)·d, and has U and g from a·d to b·d. Returns n, a, b.

    Each step starts at the very number at which the one before ends. A cell that is one whole period may have
    `nodes` of its own, between the two ends that all share.
    """
    steps, offset = certificate["steps"], certificate["offset"]
    if certificate["format"] == 1:
        periods, phase = divmod(number + (offset - 1) // 2, steps)
        start = Fraction(2 * phase + (offset - 1) % 2, 2 * steps)
        return periods, start, start + Fraction(1, steps)
    periods, phase = divmod(number + offset, steps)
    nodes, whole = certificate["nodes"], 1 << certificate["bits"] + NODE_BITS
    if str(certificate.get("W", "")).strip():
        nodes = [nodes[0], *certificate["cells"][number // steps].get("nodes", nodes[1:])]
    end = nodes[phase + 1] if phase + 1 < steps else nodes[0] + whole
    return periods, Fraction(nodes[phase], whole), Fraction(end, whole)


def _parameter(certificate: Data, name: str) -> tuple[arb, Exact | None]:
    """A ball that holds a number or the interval between a pair, and the number if there is just one."""
    given = certificate[name]
    low, high = (parse_number(end, name) for end in (given if isinstance(given, list) else [given] * 2))
    whole = to_ball(Fraction(low.decimal)).union(to_ball(Fraction(high.decimal)))
    return whole, low if low.decimal == high.decimal else None


class Line:
    """The equation on each step. Use it inside `precision`."""

    def __init__(self, certificate: Data) -> None:
        self.certificate, self.unit = certificate, arb(2) ** -certificate["bits"]
        texts = stored_terms(certificate)
        given = {term.name: term.parse(texts[term.name]) for term in TERMS}
        (self.omega, _), (self.A, A) = (_parameter(certificate, name) for name in ("omega", "A"))
        formulas = [given[name] for name in ("U", "W", "g", "period")]
        if A is None and (given["U"] or any(isinstance(f, Formula) and "A" in f.names for f in formulas)):
            raise Refusal("an interval of A needs the lattice A cos 2x, and no formula that has A")
        # Over an interval of A, the term A cos 2x is kept apart.
        self.wave = Curve("U", parse_formula("cos(2*x)"), {}) if A is None else None
        A = parse_number(0, "A") if A is None else A
        self.values = values = {name: value.decimal for name, value in (("A", A), *given.pop("parameters"))}
        U, sum_of_cosines = given.pop("U"), (0, A, *given.pop("harmonics"))
        if isinstance(U, Table):
            raise Refusal(NO_TABLES)
        self.U, self.g = Curve("U", U or sum_of_cosines, values), Curve("g", given.pop("g"), values)
        self.period = Curve("the period", given.pop("period"), values)
        self.W = Curve("W", W, values) if (W := given.pop("W")) else None
        self.q, self.kinetic, self.saturation = (
            to_ball(Fraction(value.decimal)) for value in map(given.pop, ("quintic", "kinetic", "saturation"))
        )
        del given["first_cell"]  # The steps themselves say where the profile lies.
        if unknown := [term.name for term in TERMS if term.name in given and texts[term.name] != term.plain]:
            raise Refusal(f"the checker does not know the term {unknown[0]}")
        self.margin = Fraction(certificate.get("margin", 0), 1 << certificate["bits"] + NODE_BITS)
        self.sharp = (FLATTEST + 1) * ctx.prec
        with precision(self.sharp):
            self.d = self.period.constant()
        if not (self.d > 0 and self.kinetic > 0):
            raise Refusal("the period and the kinetic coefficient must be numbers above 0")
        if not self.saturation >= 0:
            raise Refusal("the saturation must not be negative")
        self.alike = not self.W or repeats(self.W.program, exact_value(self.period.program))
        self.known: dict[int, Coefficients] = {}
        self.parts: dict[tuple[Curve, Fraction, Fraction], tuple[arb_poly, arb]] = {}
        self.tails: list[tuple[range, Curve]] = []
        self.own = bool(self.W) and any("nodes" in cell for cell in certificate["cells"])
        if self.own and (certificate["offset"] % certificate["steps"] or certificate["claim"] != "soliton"):
            raise Refusal("only a soliton's cells may have their own nodes, and they must start at the first")
        if not self.alike:
            if certificate["claim"] != "soliton":
                raise Refusal("W does not plainly have the lattice's period, so only a soliton can be proved")
            steps, count, (left, right) = (
                certificate["steps"],
                len(certificate["cells"]),
                certificate["loops"],
            )
            if not (left > 0 and right > 0 and left + right < count):
                raise Refusal("the two loops do not fit among the cells")
            for side, loop, first, inner in (-1, left, 0, left), (1, right, count - right, count - right):
                periods, start, _ = ends_of(certificate, inner * steps)
                curve = self.beyond(self.d * to_ball(periods + start), side, loop)
                self.tails.append((range(first * steps, (first + loop) * steps), curve))

    def beyond(self, edge: arb, side: int, periods: int) -> "Curve":
        """W from `edge` to `side`·∞, as a curve that at x holds all its values so many periods apart."""
        assert self.W
        curve, shift = copy(self.W), exact_value(self.period.program, periods)
        if (frozen := frozen_parts(curve.program, shift, half_line(curve.program, edge, side))) is None:
            raise Refusal(f"W cannot be bounded as x → {'−' if side < 0 else '+'}∞")
        curve.frozen = frozen
        return curve

    def coefficients(self, number: int) -> Coefficients:
        """Those of a step, counted from the first cell. In a loop they hold for every repeat of the step."""
        steps = self.certificate["steps"]
        phase, own = number % steps, self.own or not self.alike
        if own or phase not in self.known:
            periods, a, b = ends_of(self.certificate, number)
            if not 0 <= 2 * self.margin < b - a:
                raise Refusal("a step is not wider than its margins")
            half = self.d * to_ball((b - a) / 2)
            scale = half * half / self.kinetic
            for curve, small in (self.U, self.unit / scale), (self.g, None):
                if (curve, a, b) not in self.parts:
                    self.parts[curve, a, b] = self._enclosed(curve, a, b, small)
            (U, U_stray), (g, g_stray) = self.parts[self.U, a, b], self.parts[self.g, a, b]
            if self.wave:
                U = U + self._enclosed(self.wave, a, b, self.unit / scale)[0] * self.A
            if self.W:
                curve = next((tail for numbers, tail in self.tails if number in numbers), self.W)
                W, W_stray = self._enclosed(curve, periods + a, periods + b, self.unit / scale)
                U, U_stray = U + W, U_stray + W_stray
            width = to_ball(4 * self.margin / (b - a)) * scale
            strays = None if U_stray == 0 == g_stray else (U_stray * width, g_stray * width)
            v, g = (U - self.omega) * scale, g * scale
            found = Coefficients(
                half, v, g, size(g), self.q * scale, strays, scale, size(g) + g_stray * scale
            )
            return found if own else self.known.setdefault(phase, found)
        return self.known[phase]

    def _enclosed(self, curve: "Curve", a: Fraction, b: Fraction, small: arb | None) -> tuple[arb_poly, arb]:
        """The polynomial of the piece between the margins, and how far the curve is from it within them."""
        curve.work, state, stray = 0, State(), arb(0)
        if curve.program.switches:
            with precision(self.sharp):
                x = [self.d * to_ball(share) for share in (a, a + self.margin, b - self.margin, b)]
                state = curve.piece(x[1], x[2], HALVINGS)
            for margin in x[0].union(x[1]), x[2].union(x[3]):
                (own,) = curve.series(state, margin, 1)
                for other in curve.pieces(margin):
                    stray = stray.max(abs(curve.series(other, margin, 1)[0] - own))
            if not stray.is_finite():
                raise Refusal(f"{curve.name} cannot be bounded at a jump")
        centre, half = self.d * to_ball((a + b) / 2), self.d * to_ball((b - a) / 2)
        return curve.polynomial(state, centre, half, self.unit, small), stray
