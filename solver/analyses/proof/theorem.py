"""A proof's theorem, written once and given in words or in LaTeX. Mathematics stands between dollar signs."""

import re
from fractions import Fraction

from solver.analyses.proof.record import NODE_BITS, Proof
from solver.model.equation import Equation

_ENDLESS = " With attraction the alphabet has no end, and nothing is claimed of its other symbols."
_NAMES = {"ψ": "psi", "ω": "omega", "π": "pi", "λ": "lambda", "∞": "infty", "±": "pm", "→": "to"}
_NAMES |= {"≤": "le", "≈": "approx", "·": "cdot", "∈": "in", "∫": "int", "cos": "cos", "exp": "exp"}
_MATH = {"−": "-", "²": "^2", "³": "^3", "⁵": "^5", "₀": "_0", " dx": r"\,dx"}
_MATH |= {sign: f"\\{name} " for sign, name in _NAMES.items()}


def in_words(proof: Proof) -> str:
    return re.sub(r"[$`]", "", _theorem(proof))


def in_latex(proof: Proof) -> str:
    """A `theorem` environment. A user's formula stands as it was typed."""

    def typed(character: re.Match[str]) -> str:
        sign = character[0]
        return f"\\char{ord(sign)}{{}}" if sign.isascii() else f"${_MATH[sign]}$" if sign in _MATH else sign

    def translated(found: re.Match[str]) -> str:
        if found[0][0] == "`":
            return "\\texttt{" + re.sub(r"[\\^_%&#~{}<>|]|[^ -~]", typed, found[0][1:-1]) + "}"
        text = re.sub(r"(?<=\d)e\+?(-?\d+)", r"\\times10^{\1}", found[0])
        return re.sub(
            "|".join(_MATH), lambda sign: _MATH[sign[0]], re.sub(r"\b([Ag])(\d+)", r"\1_{\2}", text)
        )

    body = re.sub(r"\$[^$]*\$|`[^`]*`", translated, _theorem(proof))
    return f"\\begin{{theorem}}\n{body}\n\\end{{theorem}}"


def _theorem(proof: Proof) -> str:
    parts = [_existence(proof)]
    if proof.region:
        ranges = " and ".join(f"${name} ∈ {ends}$" for name, ends in proof.region.ranges.items())
        parts.insert(0, f"Let {ranges}.")
        parts.append(
            f"The profile{', the level and the wells are those' if proof.reading else ' is that'} of any box"
            " in the certificate that holds these parameters."
        )
    if proof.complete:
        parts.append(
            "Every bounded real solution is one of these, so the bounded solutions and the sequences"
            " correspond one to one."
        )
    if proof.eigenvalue:
        parts.append(
            "This soliton is linearly unstable: the time-dependent equation, linearised about it, has a"
            " square-integrable solution that grows as $exp(λt)$, for a real"
            f" $λ ∈ ({proof.eigenvalue.lower:g}, {proof.eigenvalue.upper:g})$."
        )
    return " ".join(parts)


def _existence(proof: Proof) -> str:
    equation = proof.equation
    if equation.is_cosine_sum:
        subject, d = f"The equation {_formula(proof)}", "π"
    else:
        subject, d = f"{_setting(proof)} Then the equation ${_general(equation)}$", "d"
    unique = f"no other solution stays within ${proof.uniqueness:e}$ of this one"
    if proof.symbols:
        return (
            f"{subject} has a bounded solution for every two-sided sequence of the {len(proof.symbols)}"
            f" symbols ${', '.join(map(str, proof.symbols))}$. For all real $x$, that solution lies within"
            f" ${proof.distance:e}$ of the profile that the certificate pieces together for the sequence,"
            f" one period for each symbol; {unique}. Distinct sequences have distinct solutions. If a"
            " sequence has finitely many nonzero symbols, and at least one, its solution is a soliton: it is"
            f" nonzero and decays exponentially as $x → ±∞$.{_code(proof)}{_ENDLESS * equation.attracts}"
        )
    solution = {
        "soliton": "decays exponentially as $x → ±∞$",
        "periodic": f"has period ${proof.period if proof.period != 1 else ''}{d}$",
        "wall": "tends to a periodic solution (which may be zero) at each end",
    }[proof.kind]
    norm = ""
    if proof.norm:
        over = " over that period" if proof.period else ""
        norm = f", and its norm $∫ψ² dx${over} lies in $[{proof.norm.lower:g}, {proof.norm.upper:g}]$"
    return (
        f"{subject} has a nonzero solution that {solution} and, for all real $x$, lies within"
        f" ${proof.distance:e}$ of the profile in the certificate; {unique}{norm}.{_code(proof)}"
    )


def _code(proof: Proof) -> str:
    if not proof.reading:
        return ""
    certificate, (level, start, end) = proof.certificate, proof.reading
    lobes = f"read from its lobes above $|ψ| = {level:g}$"
    well = f"${start:.5g} ≤ x ≤ {end:.5g}$ (rounded)"
    if proof.region:
        code = ", ".join(map(str, proof.code or ()))
        whose = f"Its code is $({code})$" if code else "Each solution has its sequence as its code"
        return f" {whose}, read from its lobes above a level of at least ${level:g}$."
    if proof.symbols:
        return f" Each solution has its sequence as its code, {lobes}; one of the wells is {well}."
    code, left, right = (", ".join(map(str, certificate.get(key, ()))) for key in ("code", "left", "right"))
    around = {
        "soliton": "with $0$ in all other wells",
        "periodic": "repeated for ever",
        "wall": f"with $({left})$ repeated before it and $({right})$ after it",
    }[proof.kind]
    return f" Its code, {lobes}, is $({code})$, {around}; the first symbol's well is {well}."


def _general(equation: Equation) -> str:
    W, below = " − W(x)" * bool(equation.W), "/(1 + sψ²)" * bool(equation.saturation.decimal)
    return f"aψ'' + (ω − U(x){W})ψ − g(x)ψ³{below} − qψ⁵ = 0"


def _setting(proof: Proof) -> str:
    """The exact terms of `_general`. Whether a formula has its period is not checked, so it is repeated."""
    equation = proof.equation
    U = equation.U or _cosines(["A", *map(repr, equation.harmonics)], 1)
    g = _cosines(list(map(repr, equation.g)), 0) if isinstance(equation.g, tuple) else equation.g
    values: dict[str, object] = {"ω": equation.omega, "a": equation.kinetic, "q": equation.quintic}
    given = f"{_values(proof, values)}, $d =$ `{equation.period!r}`"
    given += f", $s = {equation.saturation!r}$" * bool(equation.saturation.decimal)
    A = _values(proof, {"A": equation.A})
    names = [A] * (equation.uses_A and bool(A)) + [f"`{k} = {v!r}`" for k, v in equation.parameters]
    own, W = f" (in these formulas, {', '.join(names)})" * bool(names), equation.W
    return (
        f"Let {given}. Let $U(x) =$ `{U}` and $g(x) =$ `{g}`{own} for"
        f" $x₀ ≤ x < x₀ + d$, where {_start(proof)}, and let both repeat with the period $d$."
    ) + (f" Let $W(x) =$ `{W}` for all $x${' (with the same values)' * bool(own)}." if W else "")


def _start(proof: Proof) -> str:
    if proof.region:
        return "$x₀$ is the first node"
    certificate = proof.certificate
    share = Fraction(certificate["nodes"][0], 1 << certificate["bits"] + NODE_BITS)
    if share.denominator < 1000:
        return f"$x₀ = {share}·d$" if share else "$x₀ = 0$"
    return f"$x₀ ≈ {float(share):.10g}·d$ is the first node"


def _values(proof: Proof, values: dict[str, object]) -> str:
    """But for those that a region leaves free."""
    free = proof.region.ranges if proof.region else ()
    return ", ".join(f"${name} = {value!r}$" for name, value in values.items() if name not in free)


def _cosines(amplitudes: list[str], first: int) -> str:
    return " + ".join(f"{c} cos {2 * k}x" if k else c for k, c in enumerate(amplitudes, first)) or "0"


def _formula(proof: Proof) -> str:
    """The equation with the exact decimals of its parameters."""
    equation = proof.equation
    lattice = ["A cos 2x", *(f"A{k} cos {2 * k}x" for k in range(2, len(equation.harmonics) + 2))]
    values: dict[str, object] = {"ω": equation.omega, "A": equation.A}
    values |= {f"A{k}": value for k, value in enumerate(equation.harmonics, start=2)}
    cubic = "ψ³"
    if "g" in equation.extra_terms and isinstance(equation.g, tuple):
        cubic = f"({_cosines([f'g{k}' for k in range(len(equation.g))], 0)})ψ³"
        values |= {f"g{k}": value for k, value in enumerate(equation.g)}
    if equation.quintic.decimal:
        cubic += " − qψ⁵"
        values["q"] = equation.quintic
    given = _values(proof, values)
    return f"$ψ'' + (ω − {' − '.join(lattice)})ψ − {cubic} = 0${' with ' * bool(given)}{given}"
