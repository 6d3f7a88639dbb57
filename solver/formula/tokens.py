"""The words of a formula. Every language's spelling of a thing becomes one token."""

import re
from typing import NamedTuple, Self

from solver.errors import InputError
from solver.numbers import plain_minus, quoted

WINDOW = 72
"""The most characters of a formula that are shown above a caret."""


class FormulaError(InputError):
    """A mistake in the formula `text`, at the character with the index `position`."""

    def __init__(self, message: str, field: str | None, text: str, position: int) -> None:
        super().__init__(message, field)
        self.text = text
        self.position = position

    def __reduce__(self) -> tuple[type[Self], tuple[str, str | None, str, int]]:
        return type(self), (str(self), self.field, self.text, self.position)

    def caret(self) -> str:
        """Two lines: the formula, or the part of it around the mistake, and a caret under the mistake."""
        start = max(0, min(self.position - WINDOW // 2, len(self.text) - WINDOW))
        shown = "".join(c if c.isprintable() else "?" for c in self.text[start : start + WINDOW])
        before, after = "…" * (start > 0), "…" * (start + WINDOW < len(self.text))
        return f"{before}{shown}{after}\n{' ' * (len(before) + self.position - start)}^"


class Token(NamedTuple):
    """`kind` is number, name, function, x, pi, euler, frac, superscript, end, or the operator itself."""

    kind: str
    word: str
    start: int
    end: int


_PLAIN = (
    "sin cos tan cot sec csc asin acos atan sinh cosh tanh coth sech exp log log2 log10 sqrt erf erfc "
    "abs sign floor ceil round ellipk unitstep"
)
FUNCTIONS = {
    **dict.fromkeys(_PLAIN.split(), (1, 1)),
    **dict.fromkeys(("mod", "power", "sn", "cn", "dn"), (2, 2)),
    **dict.fromkeys(("min", "max"), (2, 20)),
    "heaviside": (1, 2),
    "where": (3, 3),
}
"""The least and the greatest number of arguments."""

_SPELLINGS = {
    **{name: name for name in FUNCTIONS},
    # Acos is more likely A·cos than arccos.
    **{name.capitalize(): name for name in FUNCTIONS if name not in ("asin", "acos", "atan")},
    **{"arc" + name: "a" + name for name in ("sin", "cos", "tan")},
    **{"Arc" + name.capitalize(): "a" + name for name in ("sin", "cos", "tan")},
    **{"Jacobi" + name.upper(): name for name in ("sn", "cn", "dn")},
    "ln": "log",
    "√": "sqrt",
    "sgn": "sign",
    "fabs": "abs",
    "absolute": "abs",
    "pow": "power",
    "minimum": "min",
    "maximum": "max",
    "Ceiling": "ceil",
    "If": "where",
    "EllipticK": "ellipk",
    "UnitStep": "unitstep",
    "HeavisideTheta": "heaviside",
}
_SYMBOLS = {
    **dict.fromkeys((".*", "·", "⋅", "×", "\\cdot", "\\times"), "*"),
    **dict.fromkeys(("**", ".^"), "^"),
    **dict.fromkeys(("≤", "\\le", "\\leq"), "<="),
    **dict.fromkeys(("≥", "\\ge", "\\geq"), ">="),
    **dict.fromkeys(("≠", "~=", "\\ne", "\\neq"), "!="),
    **dict.fromkeys(("pi", "Pi", "π", "\\pi"), "pi"),
    **dict.fromkeys(("\\frac", "\\dfrac", "\\tfrac"), "frac"),
    "./": "/",
    "÷": "/",
    "&&": "&",
    "and": "&",
    "or": "or",
    "x": "x",
    "\\{": "{",
    "\\}": "}",
}
_LETTER = "A-Za-zΑ-Ωα-ορ-ωϵϕ"
_TOKEN = re.compile(
    rf"""(?P<skip>[ $]|\\[,;! ]|\\(?:left|right)(?![a-z]))
    |(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:(?:[eEdD]|\*\^)[+-]?[0-9]+)?)
    |(?P<superscript>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)
    |(?P<module>(?:(?:np|numpy|math|scipy|special|sp)\.)+)?
     (?P<name>\\[A-Za-z]+(?:_\{{\w+\}}|_\w)?|[{_LETTER}]+_\{{\w+\}}|[{_LETTER}][{_LETTER}0-9_]*|[π√])
    |(?P<operator>\*\*|//|&&|\.[*/^]|[<>=!~]=|\\[{{}}]|[-+*/^%<>&|,()\[\]{{}}·⋅×÷≤≥≠])""",
    re.VERBOSE | re.ASCII,
)
_JOINED = re.compile(r"(sin|cos|tan|sinh|cosh|tanh|sech)[0-9]*x")
_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


def tokenise(text: str, field: str | None) -> list[Token]:
    """The tokens of `text`, with one of the kind `end` after them."""
    plain, tokens, start = plain_minus(text), [], 0
    while start < len(plain):
        match = _TOKEN.match(plain, start)
        if not match:
            hint = ": give only the right side, or compare with ==" if text[start] == "=" else ""
            raise FormulaError(f"{quoted(text[start])} has no meaning in a formula{hint}", field, text, start)
        kind, end = str(match.lastgroup), match.end()
        word = match[kind]
        if kind == "number":
            word = re.sub(r"[dD]|\*\^", "e", word)
        elif kind == "superscript":
            word = word.translate(_SUPERSCRIPTS)
        elif word in _SYMBOLS or kind == "operator":
            kind = word = _SYMBOLS.get(word, word)
        elif kind == "name":
            if word == "\\sqrt" and plain[end:].lstrip().startswith("["):
                raise FormulaError("write this root as a power, like x^(1/3)", field, text, start)
            word = re.sub(r"[\\{}]", "", word)
            if joined := _JOINED.fullmatch(word):
                word, end = joined[1], end - len(word) + len(joined[1])
            if word in _SPELLINGS:
                kind, word = "function", _SPELLINGS[word]
            elif match["module"] and word == "e":
                kind = "euler"
            elif match["module"]:
                raise FormulaError(f"{quoted(match[0])} is not a known function", field, text, start)
        if kind != "skip":
            tokens.append(Token(kind, word, start, end))
        start = end
    return [*tokens, Token("end", "", len(text), len(text))]
