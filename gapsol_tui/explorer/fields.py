"""A problem as the text of the parameter panel's fields, and back."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gapsol_tui.explorer.gaps import ends_as_bands
from gapsol_tui.explorer.state import Problem
from gapsol_tui.text import naming
from solver import formula, linear
from solver.errors import InputError
from solver.model import TERMS, Equation, format_code, number, parse_code, parse_word

LABELS = {
    "omega": "ω",
    "A": "A",
    "mu": "μ",
    "V0": "V₀",
    "M": "M",
    "K": "K",
    "psi_inf": "ψ∞",
    "digits": "digits",
    "code": "code",
    "method": "method",
    "step": "step",
    **{term.name: term.name for term in TERMS},
    "first_cell": "cell",
    "form": "form",
}
"""The fields in order, by the names that `InputError.field` uses."""

FORMS = {False: ("omega", "A"), True: ("mu", "V0")}
"""The first two fields, by `Problem.depth`."""

NUDGED = {"omega": "omega", "mu": "omega", "A": "A", "V0": "A", "first_cell": "first_cell"}
"""What the wheel moves, over each field that takes it."""

HINTS = {
    "omega": "The frequency, or chemical potential. If g > 0, a higher ω gives taller humps.",
    "A": "The depth of the lattice. A larger |A| widens the gaps and parts the humps.",
    "mu": "The chemical potential. If g > 0, a higher μ gives taller humps.",
    "V0": "The depth of the lattice V₀ sin²x. A larger V₀ widens the gaps.",
    "M": "Empty wells before the code. More give a truer left tail; auto takes enough.",
    "K": "Empty wells after the code. Each narrows the bracket; auto takes enough.",
    "psi_inf": "The |ψ| that counts as a collapse. It moves brackets' ends, not the soliton.",
    "digits": "The digits to compute. More are slower; auto tells all brackets' ends apart.",
    "code": "A symbol for each well: 1,0,-1 is a hump, an empty well and an inverted hump.",
    "method": "Space switches. paper is Algorithm 1 as published: slow, with RK4's error.",
    "step": "The RK4 step of the paper's method. Half the step gives 1/16 of the error.",
    **{term.name: f"{term.name}: {term.help}." for term in TERMS},
    "g": "Above 0 it repels, below 0 it attracts. A number, or a formula like -cos 2x.",
    "quintic": "The q of a term qψ⁵. Above 0 it repels, below 0 it attracts.",
    "saturation": "The s of gψ³/(1 + sψ²), as in a photorefractive crystal.",
    "W": "Added to the lattice: a trap 0.05 x^2, a step 10 (x < 0), or any formula.",
    "first_cell": "The cell of the code's first symbol. In the tree, shift+← and → move it.",
    "form": "Space switches: the same equation by ω and A, or by μ and the depth V₀.",
}

PLAIN_TERMS = {term.name: term.plain or "none" for term in TERMS}
"""The further terms, as they read when the equation lacks them."""

CHOICES = {
    "method": ("strips", "paper"),
    "form": tuple(", ".join(LABELS[name] for name in names) for names in FORMS.values()),
}

_SETTINGS = ("M", "K", "psi_inf", "digits", "method", "step")
_IN_THE_FORM = ("U", "period", "kinetic", "parameters")
_MOST_CELLS = 20
"""Where cells differ, a longer code is left to the worker: each cell's levels take a millisecond."""


def hidden(problem: Problem) -> set[str]:
    """The fields that the panel leaves out. Formulas need the room of the equation's own form."""
    names = {*FORMS[not problem.depth], *_IN_THE_FORM}
    if problem.equation.U:
        names |= {"harmonics", "form"} | (set() if problem.equation.uses_A else {"A"})
    return names


def written(problem: Problem) -> dict[str, str]:
    equation, settings = problem.equation, problem.settings
    psi_inf = f"{settings.psi_inf.decimal.normalize():e}".replace("e+", "e")
    mu, V0 = naming.depth_form(equation)
    return {
        "omega": str(equation.omega),
        "A": str(equation.A),
        "mu": str(mu),
        "V0": str(V0),
        "M": str(settings.M or "auto"),
        "K": str(settings.K or "auto"),
        "psi_inf": psi_inf,
        "digits": str(settings.digits or "auto"),
        "code": format_code(problem.node) or "0",
        "method": settings.method,
        "step": str(settings.step),
        **(PLAIN_TERMS | equation.extra_terms),
        "form": CHOICES["form"][problem.depth],
    }


def read(texts: Mapping[str, str], problem: Problem, zeros_count: bool = False) -> Problem:
    """`problem` with the fields that differ from it. Raises `InputError` for anything out of range.

    A code that was not edited gives way to an alphabet that lacks its symbols.
    """
    changed = {name: texts[name] for name, text in written(problem).items() if texts[name] != text}
    terms = problem.equation.terms | {
        term.name: term.plain if texts[term.name].strip().lower() in ("", "none") else texts[term.name]
        for term in TERMS
        if term.name in changed
    }
    if "parameters" not in changed:
        terms = without_unused(terms)
    make = Equation.from_depth if problem.depth else Equation
    equation = make(*(texts[name] for name in FORMS[problem.depth]), **terms)
    if "A" in changed and not equation.uses_A:
        raise InputError("A would change nothing, since no formula has it", "A")
    if problem.depth:
        naming.check_gap_in_mu(equation)
    settings = replace(problem.settings, **{name: changed[name] for name in _SETTINGS if name in changed})  # type: ignore[arg-type]
    with ends_as_bands():
        linear.find_gap(equation)
    parse = parse_word if zeros_count else parse_code
    asked = Problem(
        equation, parse(changed["code"]) if "code" in changed else problem.node, settings, problem.depth
    )
    if equation.alike or len(asked.code) <= _MOST_CELLS:
        if not changed.keys() & {"code", "first_cell"}:
            asked = suited(asked)
        linear.check_alphabet(asked.node if equation.alike else asked.code, equation)
    return asked


def without_unused(values: Mapping[str, Any]) -> dict[str, Any]:
    """The terms among the values, less the parameters that no formula has any more."""
    terms = {term.name: term.parse(values[term.name]) for term in TERMS}
    terms["parameters"] = [pair for pair in terms["parameters"] if pair[0] in names_in(terms)]
    return terms


def names_in(terms: Mapping[str, Any]) -> set[str]:
    return {name for term in terms.values() if isinstance(term, formula.Formula) for name in term.names}


def belongs_in_code(text: str, name: str) -> bool:
    """Whether text that is pasted in another field, which takes one value, is a code of several symbols."""
    try:
        return name in (*FORMS[False], *FORMS[True], *_SETTINGS) and len(parse_word(text)) > 1
    except InputError:
        return False


def suited(problem: Problem, letters: bool = True) -> Problem:
    """With each symbol's number taken as the nearest that its cell has. If any changes, letters go too."""
    equation, code = problem.equation, problem.code
    if not code or not (equation.alike or len(code) <= _MOST_CELLS):
        return problem
    if equation.medium.uniform:
        return replace(problem, node=(1 if number(code[0]) > 0 else -1,))
    first, nearest = linear.symbol_numbers(equation), []
    for well, whole in enumerate(map(number, code), start=1):
        numbers = first if equation.alike or not whole else linear.symbol_numbers(equation, well)
        size = min(max(abs(whole), numbers[0]), numbers[-1]) if whole and numbers else 0
        nearest.append(size if whole > 0 else -size)
    if not any(nearest) or (letters and nearest == [*map(number, code)]):
        return problem
    return problem.at_node(
        (*problem.node[: problem.lead], *nearest, *problem.node[problem.lead + len(code) :])
    )
