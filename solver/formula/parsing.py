"""From the text of a formula to its tree. What could be read in two ways is refused."""

import dataclasses
import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, NoReturn

from solver.formula.tokens import FUNCTIONS, FormulaError, Token, tokenise
from solver.numbers import quoted

MAX_LENGTH = 4000
MAX_NESTING = 30

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
CONDITIONS = (*COMPARISONS, "&", "or")
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_SIMPLE = ("number", "name", "x", "pi", "euler")
_OPERANDS = (*_SIMPLE, *_CLOSING, "function", "frac")


_PERIODIC = {"sin", "cos", "tan", "cot", "sec", "csc", "sn", "cn", "dn", "mod"}
_ARITHMETIC = {"x", "chain", "negative", "+", "-", "*", "/"}


class Node(NamedTuple):
    """A part of a formula. A `chain` is its first argument, and then operations with one argument each."""

    kind: str
    position: int
    args: tuple["Node", ...] = ()
    word: str = ""

    def walk(self) -> Iterator["Node"]:
        yield self
        for arg in self.args:
            yield from arg.walk()

    def has_x(self) -> bool:
        return any(node.kind == "x" for node in self.walk())

    def is_made_of_waves(self) -> bool:
        """Whether x stands only in sums and products inside periodic functions, so that nothing is local."""
        ends = [k for k, arg in enumerate(self.args) if arg.kind == "%"] or [int(self.kind in _PERIODIC)]
        inside, rest = self.args[: ends[0]], self.args[ends[0] :]
        plain = all(node.kind in _ARITHMETIC or not node.has_x() for arg in inside for node in arg.walk())
        return self.kind != "x" and all(arg.is_made_of_waves() for arg in (rest if plain else self.args))


@dataclasses.dataclass(frozen=True, repr=False)
class Formula:
    """A parsed formula. `names` are its parameters: all names but x, pi and the functions."""

    text: str
    names: frozenset[str] = dataclasses.field(compare=False)
    tree: Node = dataclasses.field(compare=False)

    def __repr__(self) -> str:
        return self.text


def parse_formula(text: str, field: str | None = None) -> Formula:
    """Read a formula in x. A mistake raises `FormulaError`, whose `field` is the one given here."""
    return _parse(re.sub(r"\s", " ", str(text)).strip(), field)


@lru_cache(maxsize=256)
def _parse(text: str, field: str | None) -> Formula:
    if len(text) > MAX_LENGTH:
        raise FormulaError(f"a formula may have at most {MAX_LENGTH:,} characters", field, text, MAX_LENGTH)
    if not text:
        raise FormulaError("the formula is empty: write one like -3 cos 2x", field, text, 0)
    parser = _Parser(text, field)
    tree = parser.either()
    if parser.next.kind != "end":
        hint = ": write decimals with a point" if parser.next.kind == "," else ""
        parser.fail(f"{quoted(parser.next.word)} is not expected here{hint}")
    return Formula(text, frozenset(node.word for node in tree.walk() if node.kind == "name"), tree)


class _Parser:
    """Recursive descent, with the loosest operators first."""

    def __init__(self, text: str, field: str | None) -> None:
        self.text, self.field = text, field
        self.tokens = tokenise(text, field)
        self.index = self.depth = 0
        self.in_bars = False
        self.bar_may_have_opened = False

    @property
    def next(self) -> Token:
        return self.tokens[self.index]

    @property
    def last(self) -> Token:
        return self.tokens[self.index - 1]

    def take(self) -> Token:
        self.index += 1
        return self.last

    def since(self, start: int) -> str:
        part = self.text[start : self.last.end].strip()
        return part if len(part) <= 30 else "…"

    def fail(self, message: str, position: int | None = None) -> NoReturn:
        raise FormulaError(message, self.field, self.text, self.next.start if position is None else position)

    def ambiguous(self, one: str, other: str, position: int) -> NoReturn:
        self.fail(f"this can be read in two ways: write {one} or {other}", position)

    def either(self) -> Node:
        parts = [self.both()]
        while self.next.kind == "or" or (self.next.kind == "|" and not self.in_bars):
            if self.take().kind == "|" and self.next.kind == "|" and self.next.start == self.last.end:
                self.take()
            parts.append(self.both())
        return self.joined("or", parts)

    def both(self) -> Node:
        parts = [self.comparison()]
        while self.next.kind == "&":
            self.take()
            parts.append(self.comparison())
        return self.joined("&", parts)

    def joined(self, kind: str, parts: list[Node]) -> Node:
        if len(parts) == 1:
            return parts[0]
        for part in parts:
            if part.kind not in CONDITIONS:
                self.fail("& and | join comparisons: write it like 8*((x > 0) & (x < 1))", part.position)
        return Node(kind, parts[0].position, tuple(parts))

    def comparison(self) -> Node:
        left, parts = self.sum(), []
        while self.next.kind in COMPARISONS:
            sign, right = self.take(), self.sum()
            parts.append(Node(sign.kind, sign.start, (left, right)))
            left = right
        return self.joined("&", parts) if parts else left

    def sum(self) -> Node:
        parts = [self.product()]
        while self.next.kind in ("+", "-"):
            sign = self.take()
            parts.append(Node(sign.kind, sign.start, (self.product(),)))
        return _chain(parts)

    def product(self) -> Node:
        start = operand = self.next.start
        parts, before = [self.signed()], ""
        while True:
            if self.next.kind in ("*", "/", "//", "%"):
                before = self.since(start)
                sign = self.take()
                operand = self.next.start
                parts.append(Node(sign.kind, sign.start, (self.signed(),)))
            elif self.operand_follows():
                token, previous, below = self.next, parts[-1], self.since(operand)
                if token.kind == "number" and (self.last.kind == "number" or self.last.end == token.start):
                    self.fail("an operator is missing before this number")
                parts.append(Node("*", token.start, (self.power(),)))
                coefficient = previous.kind == "/" and token.kind == "function" and not previous.has_x()
                if previous.kind in ("/", "//", "%") and not coefficient:
                    head, rest = before + previous.kind, self.since(token.start)
                    self.ambiguous(f"({head}{below})*{rest}", f"{head}({below}*{rest})", token.start)
            else:
                return _chain(parts)

    def operand_follows(self) -> bool:
        if self.next.kind != "|" or self.in_bars:
            return self.next.kind in _OPERANDS
        # After an operand a bar means "or", unless another bar follows with no comparison between them.
        depth = 0
        for count, token in enumerate(self.tokens[self.index + 1 :]):
            depth += (token.kind in _CLOSING) - (token.kind in _CLOSING.values())
            if depth < 0 or token.kind in COMPARISONS:
                break
            if token.kind == "|" and not depth:
                if count and self.bar_may_have_opened:
                    self.fail("these bars can be paired in two ways: write abs(…)")
                return count > 0
        return False

    def signs(self) -> bool:
        negative = False
        while self.next.kind in ("+", "-"):
            negative ^= self.take().kind == "-"
        return negative

    def signed(self) -> Node:
        start = self.next.start
        return Node("negative", start, (self.power(),)) if self.signs() else self.power()

    def power(self) -> Node:
        start = self.next.start
        base = self.atom()
        if self.next.kind not in ("^", "superscript"):
            return base
        below, sign = self.since(start), self.next
        exponent = self.exponent()
        above, token = self.since(sign.end if sign.kind == "^" else sign.start), self.next
        if token.kind in ("^", "superscript"):
            self.exponent()
            rest = self.since(token.start)
            self.ambiguous(f"({below}^{above}){rest}", f"{below}^({above}{rest})", token.start)
        touches = self.last.kind in _SIMPLE and self.last.end == token.start
        if touches and token.kind in ("name", "x", "pi", "("):
            self.atom()
            rest = self.since(token.start)
            self.ambiguous(f"{below}^({above}*{rest})", f"{below}^{above}*{rest}", token.start)
        if base.kind == "name" and base.word in ("e", "E"):
            base = base._replace(kind="euler")
        return Node("power", sign.start, (base, exponent))

    def exponent(self) -> Node:
        sign = self.take()
        if sign.kind == "superscript":
            return self.number(sign)
        return Node("negative", sign.end, (self.atom(),)) if self.signs() else self.atom()

    def number(self, token: Token) -> Node:
        if len(token.word.lower().partition("e")[2]) > 5 or abs(Decimal(token.word).adjusted()) > 300:
            self.fail("a number must be 0 or lie between 1e-300 and 1e300", token.start)
        return Node("number", token.start, word=token.word)

    def atom(self) -> Node:
        token = self.next
        if token.kind == "end":
            self.fail("the formula ends too early")
        if token.kind not in (*_OPERANDS, "|"):
            self.fail(f"a number, a name or a bracket is missing before {quoted(token.word)}")
        if token.kind in _SIMPLE:
            self.take()
            if token.kind == "number":
                return self.number(token)
            return Node(token.kind, token.start, word=token.word if token.kind == "name" else "")
        self.depth += 1
        if self.depth > MAX_NESTING:
            self.fail(f"brackets and functions may be nested at most {MAX_NESTING} deep")
        if token.kind == "function":
            node = self.call()
        elif token.kind == "frac":
            node = self.fraction()
        elif token.kind == "|":
            node = Node("abs", token.start, self.bracket())
            self.bar_may_have_opened |= self.next.kind in _OPERANDS
        else:
            (node,) = self.bracket()
        self.depth -= 1
        return node

    def bracket(self, commas: bool = False) -> tuple[Node, ...]:
        opening, outer = self.take(), self.in_bars
        closing, self.in_bars = _CLOSING.get(opening.kind, "|"), opening.kind == "|"
        parts = [self.either()]
        while commas and self.next.kind == ",":
            self.take()
            parts.append(self.either())
        if self.next.kind == "end":
            self.fail(f"this {opening.kind} is not closed", opening.start)
        if self.next.kind != closing:
            self.fail(f"{closing} is expected here, not {quoted(self.next.word)}")
        self.take()
        self.in_bars = outer
        return tuple(parts)

    def fraction(self) -> Node:
        start, parts = self.take().start, list[Node]()
        for _ in range(2):
            if self.next.kind != "{":
                self.fail("write a fraction like \\frac{1}{2}")
            parts += self.bracket()
        return _chain([parts[0], Node("/", start, (parts[1],))])

    def call(self) -> Node:
        name = self.take()
        exponent = self.exponent() if self.next.kind in ("^", "superscript") else None
        if exponent and (exponent.kind != "number" or Fraction(exponent.word) <= 0):
            self.ambiguous(f"{name.word}(x)^(…)", "the name of the inverse function", name.end)
        args = self.bracket(commas=True) if self.next.kind in _CLOSING else (self.bare_argument(name),)
        least, most = FUNCTIONS[name.word]
        if not least <= len(args) <= most:
            count = f"{least} to {most}" if least < most else least
            self.fail(f"{name.word} takes {count} argument{'s' * (most > 1)}, not {len(args)}", name.start)
        node = Node(name.word, name.start, args)
        return Node("power", name.end, (node, exponent)) if exponent else node

    def bare_argument(self, name: Token) -> Node:
        """The `2x` of `cos 2x`: factors side by side, of which only the last may hold x."""
        start, function = self.next.start, self.since(name.start)
        if self.next.kind == "end":
            self.fail(f"{name.word} needs an argument, as in {name.word}(x)", name.start)
        negative, parts = self.signs(), [self.atom()]
        while not parts[-1].has_x() and name.word != "sqrt" and self.next.kind in _OPERANDS:
            if self.next.kind in ("function", "number"):
                break
            parts.append(Node("*", self.next.start, (self.atom(),)))
        node, token, argument = _chain(parts), self.next, self.since(start)
        operator = token.kind in ("*", "/", "//", "%", "^", "superscript")
        ends = token.kind in ("*", "/") and node.has_x() and self.tokens[self.index + 1].kind == "function"
        if (operator and not ends) or (token.kind != "function" and self.operand_follows()):
            if operator:
                self.take()
            if token.kind != "superscript":
                self.signs()
                self.atom()
            rest = "*" * (not operator) + self.since(token.start)
            self.ambiguous(f"{function}({argument}{rest})", f"{function}({argument}){rest}", token.start)
        return Node("negative", start, (node,)) if negative else node


def _chain(parts: list[Node]) -> Node:
    return Node("chain", parts[0].position, tuple(parts)) if len(parts) > 1 else parts[0]
