"""Equations and solitons in words, for reports, captions and messages, in either form of the equation."""

from collections.abc import Sequence
from typing import NamedTuple

from solver import formula as formulas
from solver import linear
from solver.errors import BandError
from solver.model import MAX_GAP, Equation, Symbol, format_code
from solver.numbers import EXACT, Exact, parse_number

_LONGEST_TERM = 90


class Depth(NamedTuple):
    """The experimenter's form, with the lattice V₀ sin²x."""

    mu: Exact
    V0: Exact


def depth_form(equation: Equation) -> Depth:
    """What `Equation.from_depth` takes to give this equation."""
    omega, A = equation.omega.decimal, equation.A.decimal
    return Depth(parse_number(EXACT.subtract(omega, A), "mu"), parse_number(EXACT.multiply(A, -2), "V0"))


def parameters(equation: Equation, depth: bool = False) -> str:
    """`ω = 1, A = -3`, or with `depth` `μ = 4, V₀ = 6`, and then every other term that there is."""
    values = {"ω": equation.omega} | ({"A": equation.A} if equation.uses_A else {})
    if depth:
        values = dict(zip(("μ", "V₀"), depth_form(equation), strict=True))
    terms = {name: _cut(text) for name, text in term_texts(equation).items()}
    if "first_cell" in terms:
        terms["first cell"] = terms.pop("first_cell")
    return ", ".join(
        f"{name} = {text}" for name, text in (*values.items(), *equation.parameters, *terms.items())
    )


def term_texts(equation: Equation) -> dict[str, str]:
    """The terms that are not plain, but for the formulas' parameters. A table is only described."""
    texts = {
        name: " ".join(text.split()) for name, text in equation.extra_terms.items() if name != "parameters"
    }
    if isinstance(equation.U, formulas.Table):
        texts["U"] = f"a table of {texts['U'].count(';') + 1:,} rows"
    return texts


def _cut(text: str) -> str:
    """A long formula ends before a sign or a space, since a cut number would read as another."""
    if len(text) <= _LONGEST_TERM:
        return text
    return text[: max(0, *(text.rfind(mark, 0, _LONGEST_TERM) for mark in " *(/,"))] + " …"


def short_code(code: Sequence[Symbol], most: int = 10) -> str:
    """A code in full or, if it has more than `most` symbols, by its two ends and its length."""
    if len(code) <= most:
        return format_code(code)
    kept = max(most // 4, 3)
    return f"{format_code(code[:kept])},…,{format_code(code[-kept:])} ({len(code):,} symbols)"


def soliton(equation: Equation, code: Sequence[Symbol], depth: bool = False) -> str:
    """`1,-1 at ω = 1, A = -3`."""
    return f"{short_code(code) or 0} at {parameters(equation, depth)}"


def formula(equation: Equation) -> str:
    """The equation written out, with its numbers."""

    factor = (
        f"{equation.omega} - U(x)"
        if equation.U
        else _series([equation.omega, equation.A, *equation.harmonics], -1)
    )
    added = " - W(x)" if equation.W else ""
    return f"{equation.extra_terms.get('kinetic', '')}ψ'' + ({factor or 0}{added})ψ{_nonlinear(equation)} = 0"


def _series(coefficients: Sequence[Exact], sign: int) -> str:
    """Of 1, cos 2x, cos 4x, …. All but the first are multiplied by `sign`."""
    terms = "".join(
        _term(c * (sign if k else 1), f"{str(c).lstrip('-')}{f' cos {2 * k}x' if k else ''}")
        for k, c in enumerate(coefficients)
    )
    return "-" * terms.startswith(" -") + terms[3:]


def _term(sign: float, text: str) -> str:
    return f" {'+' if sign > 0 else '-'} {text}" if sign else ""


def _nonlinear(equation: Equation) -> str:
    def term(coefficient: Exact, power: str) -> str:
        return _term(-coefficient, f"{_factor(coefficient)}{power}")

    g, cubic = equation.g, f"ψ³/(1 + {_factor(equation.saturation)}ψ²)" if equation.saturation else "ψ³"
    if not isinstance(g, tuple):
        cubic = f" - g(x){cubic}"
    else:
        cubic = f" - ({_series(g, 1)}){cubic}" if g[1:] else term(g[0], cubic) if g else ""
    return cubic + term(equation.quintic, "ψ⁵")


def _factor(value: Exact) -> str:
    """Its size, before a symbol."""
    return "" if abs(value) == 1 else str(value).lstrip("-")


def symbolic(equation: Equation, depth: bool = False) -> str:
    """The equation with letters for the two values that are changed most, and numbers for the rest."""
    harmonics = "".join(
        f" {'−' if c > 0 else '+'} {str(c).lstrip('-')} cos {2 * k}x"
        for k, c in enumerate(equation.harmonics, start=2)
        if c
    )
    factor = "ω − U(x)" if equation.U else "μ − V₀ sin²x" if depth else "ω − A cos 2x"
    rest = f"{' - W(x)' if equation.W else ''})ψ{_nonlinear(equation)} = 0".replace(" - ", " − ")
    return f"{equation.extra_terms.get('kinetic', '')}ψ'' + ({factor}{harmonics}{rest}"


def definitions(equation: Equation) -> str:
    """The terms whose values `symbolic` does not show."""
    written = {"harmonics", "quintic", "saturation", "kinetic", "first_cell"}
    written |= {"g"} if isinstance(equation.g, tuple) else set()
    return "  ".join(f"{name} = {text}" for name, text in term_texts(equation).items() if name not in written)


def check_gap_in_mu(equation: Equation) -> None:
    """Raise the `BandError` of `find_gap`, if there is one, with its numbers as μ and V₀."""
    try:
        linear.find_gap(equation)
    except BandError:
        if equation.W:
            raise
        bands = linear.spectrum(equation)
    else:
        return
    mu, V0 = depth_form(equation)
    gaps = [
        linear.Gap(gap.index, gap.lower - equation.A, gap.upper - equation.A, gap.error)
        for gap in (*[bands.gap(0)] * equation.attracts, *bands.gaps)
        if not gap.closed
    ]
    if not gaps:
        raise BandError(f"with V₀ = {V0} every band touches the next: take a larger V₀ to open a gap", "V0")
    below = [gap for gap in gaps if gap.lower + gap.upper < 2 * mu]
    nearest = below[-1:] + gaps[len(below) :][:1]
    if equation.omega > bands.gaps[-1].upper:
        place = f"in a band or gap above gap {MAX_GAP}, the limit"
    else:
        band = "below the first band" if equation.omega < bands.bottom else "in a band"
        place = f"{band} at V₀ = {V0}, where no soliton exists"
    raise BandError(f"μ = {mu} is {place}: take μ in {' or '.join(map(str, nearest))}", "mu")
