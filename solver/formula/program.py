"""A formula and its parameters' values, reduced to a list of steps of a few kinds.

Only the switches `sign` and `floor` can jump. Once each has a fixed value, what remains is one smooth piece.
"""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from solver.formula.parsing import COMPARISONS, CONDITIONS, Formula, Node
from solver.formula.tokens import FormulaError
from solver.numbers import quoted

SWITCHES = ("sign", "floor")
_MAX_BITS = 20_000
"""A longer fraction is left as a sum or a product of shorter ones."""


class Step(NamedTuple):
    """`args` are the indices of earlier steps."""

    kind: str
    args: tuple[int, ...] = ()
    number: Fraction | None = None


class Watch(NamedTuple):
    """A step to follow along x: a `switch`, or a value that must stay `nonzero` or `positive`.

    It matters only where each step in `branch`, a condition of a `where`, has the truth given with it.
    """

    kind: str
    step: int
    branch: tuple[tuple[int, bool], ...]
    position: int
    subject: str


class Program:
    """`steps[result]` is the formula. `watches` are in an order in which each needs only earlier ones."""

    def __init__(self, formula: Formula, values: Mapping[str, Decimal], field: str | None) -> None:
        self.formula, self.field = formula, field
        self.steps: list[Step] = []
        self.has_x: list[bool] = []
        self._values = values
        self._indices: dict[Step, int] = {}
        self._needs: dict[tuple[int, bool], list[int]] = {}
        self._positive: set[int] = set()
        self._not_negative: set[int] = set()
        self._watches: list[Watch] = []
        self._branch: tuple[tuple[int, bool], ...] = ()
        self._position = 0
        self.zero, self.one, self.half = self._number(0), self._number(1), self._number(Fraction(1, 2))
        self.result = self._lower(formula.tree)
        used = set(self.needs(self.result))
        # A check of a value that has dropped out, as in 0*tan(x), drops out with it.
        self.watches = [
            watch
            for watch in self._watches
            if watch.step in used and all(step in used for step, _ in watch.branch)
        ]
        self.switches = [index for index in sorted(used) if self.steps[index].kind in SWITCHES]

    def error(self, message: str, position: int) -> FormulaError:
        return FormulaError(message, self.field, self.formula.text, position)

    def needs(self, target: int, fixed: bool = False) -> list[int]:
        """The steps that lead to `target`, in order. Switches that are `fixed` need nothing."""
        if (target, fixed) not in self._needs:
            needed = {target}
            for index in range(target, -1, -1):
                if index in needed and not (fixed and self.steps[index].kind in SWITCHES):
                    needed.update(self.steps[index].args)
            self._needs[target, fixed] = sorted(needed)
        return self._needs[target, fixed]

    def cost(self, indices: Iterable[int]) -> int:
        """Roughly, the operations on series that these steps take."""
        return sum(100 if self.steps[index].kind.startswith("theta") else 1 for index in indices)

    def _step(self, kind: str, *args: int, number: Fraction | None = None) -> int:
        step = Step(kind, args, number)
        if (index := self._indices.setdefault(step, len(self.steps))) < len(self.steps):
            return index
        self.steps.append(step)
        self.has_x.append(kind == "x" or any(self.has_x[arg] for arg in args))
        # Signs that are plain from the form save a search, which is slow where a value is tiny or huge.
        some, every = (test(arg in self._positive for arg in args) for test in (any, all))
        none_negative = kind in ("add", "multiply") and self._not_negative.issuperset(args)
        if (
            kind in ("exp", "sech", "pi", "agm", "theta3", "theta4")
            or (number is not None and number > 0)
            or (kind in ("multiply", "inverse") and every)
            or (kind == "add" and some and none_negative)
        ):
            self._positive.add(index)
        if index in self._positive or none_negative or (kind == "multiply" and args[0] == args[1]):
            self._not_negative.add(index)
        return index

    def _number(self, value: Fraction | int) -> int:
        return self._step("number", number=Fraction(value))

    def _known(self, index: int) -> Fraction | None:
        number = self.steps[index].number
        short = number is not None and max(map(int.bit_length, number.as_integer_ratio())) < _MAX_BITS
        return number if short else None

    def _watch(self, kind: str, step: int, subject: str = "") -> int:
        seen = any(
            (old.kind, old.step, old.branch) == (kind, step, self._branch[: len(old.branch)])
            for old in self._watches
        )
        if not seen and (kind == "switch" or step not in self._positive):
            self._watches.append(Watch(kind, step, self._branch, self._position, subject))
        return step

    def _add(self, a: int, b: int) -> int:
        if (p := self._known(a)) is not None and (q := self._known(b)) is not None:
            return self._number(p + q)
        return b if a == self.zero else a if b == self.zero else self._step("add", a, b)

    def _multiply(self, a: int, b: int) -> int:
        if self.zero in (a, b):
            return self.zero
        if (p := self._known(a)) is not None and (q := self._known(b)) is not None:
            return self._number(p * q)
        return b if a == self.one else a if b == self.one else self._step("multiply", a, b)

    def _negative(self, a: int) -> int:
        return self._multiply(self._number(-1), a)

    def _subtract(self, a: int, b: int) -> int:
        return self.zero if a == b else self._add(a, self._negative(b))

    def _divide(self, a: int, b: int, subject: str = "the denominator") -> int:
        if q := self._known(b):
            return self._multiply(a, self._number(1 / q))
        if a == b == self.zero:
            a = self.one  # 0/0 must not drop out as zero times something.
        return self._multiply(a, self._step("inverse", self._watch("nonzero", b, subject)))

    def _log(self, a: int, subject: str = "the argument of the logarithm") -> int:
        return self._step("log", self._watch("positive", a, subject))

    def _power(self, base: int, exponent: int) -> int:
        power, step = self._known(exponent), self.steps[base]
        if power is not None and power.denominator == 1 and abs(power) <= 10**6:
            if power < 0:
                base = self._divide(self.one, base, "the base of this negative power")
            result = self.one
            for digit in f"{abs(int(power)):b}":
                result = self._multiply(result, result)
                result = self._multiply(result, base) if digit == "1" else result
            return result
        if base == self.zero and power is not None and power > 0:
            return base
        if power == Fraction(1, 2) and step.kind == "multiply" and step.args[0] == step.args[1]:
            return self._multiply(step.args[0], self._sign(step.args[0]))
        if step.kind == "exp":
            return self._step("exp", self._multiply(step.args[0], exponent))
        return self._step("exp", self._multiply(exponent, self._log(base, "the base of this root or power")))

    def _sign(self, a: int) -> int:
        if (p := self._known(a)) is not None:
            return self._number((p > 0) - (p < 0))
        # A positive factor, such as a Gaussian, would only hinder the search. One with a check must stay.
        if not any(self.steps[index].kind in ("inverse", "log") for index in self.needs(a)):
            if a in self._positive:
                return self.one
            while self.steps[a].kind == "multiply" and self._positive.intersection(self.steps[a].args):
                first, second = self.steps[a].args
                a = second if first in self._positive else first
        return self._watch("switch", self._step("sign", a))

    def _floor(self, a: int) -> int:
        if (p := self._known(a)) is not None:
            return self._number(math.floor(p))
        return self._watch("switch", self._step("floor", a))

    def _compare(self, kind: str, a: int, b: int) -> int:
        if kind in ("<=", ">=", "=="):
            return self._subtract(self.one, self._compare({"<=": ">", ">=": "<", "==": "!="}[kind], a, b))
        sign = self._sign(self._subtract(a, b))
        square = self._multiply(sign, sign)
        if kind == "!=":
            return square
        return self._multiply(self.half, (self._add if kind == ">" else self._subtract)(square, sign))

    def _where(self, condition: int, a: int, b: int) -> int:
        known = self._known(condition)
        return self._step("where", condition, a, b) if known is None else a if known else b

    def _lower(self, node: Node) -> int:
        if node.kind == "chain":
            result = self._lower(node.args[0])
            for link in node.args[1:]:
                operand = self._lower(link.args[0])
                self._position = link.position
                result = self._apply(link.kind, result, operand)
            return result
        if node.kind == "where":
            condition, outer, sides = self._lower(node.args[0]), self._branch, []
            if node.args[0].kind not in CONDITIONS:
                condition = self._compare("!=", condition, self.zero)
            for side, truth in zip(node.args[1:], (True, False), strict=True):
                self._branch = outer if self._known(condition) == truth else (*outer, (condition, truth))
                sides.append(self._lower(side))
            self._branch = outer
            return self._where(condition, *sides)
        if not node.args:
            return self._leaf(node)
        args = [self._lower(arg) for arg in node.args]
        self._position = node.position
        if len(args) == 1:
            return self._function(node.kind, args[0])
        return reduce(lambda a, b: self._apply(node.kind, a, b), args)

    def _leaf(self, node: Node) -> int:
        name, given = node.word, node.word in self._values
        if node.kind == "name" and not given:
            called = self.formula.text[node.position + len(name) :].startswith(("(", "["))
            what = "is not a known function, and has no value" if called else "has no value"
            hint = (
                ", or put * between factors" if len(name) > 1 and name.endswith(("x", "sin", "cos")) else ""
            )
            raise self.error(f"{quoted(name)} {what}: give one with --set {name}=VALUE{hint}", node.position)
        if node.kind == "euler":
            if given:
                raise self.error(
                    f"{name}^ is the exponential: give the parameter another name", node.position
                )
            return self._step("exp", self.one)
        if node.kind in ("name", "number"):
            return self._number(Fraction(self._values[name] if node.kind == "name" else name))
        return self._step(node.kind)

    def _apply(self, kind: str, a: int, b: int) -> int:
        match kind:
            case "+":
                return self._add(a, b)
            case "-":
                return self._subtract(a, b)
            case "*" | "&":
                return self._multiply(a, b)
            case "/":
                return self._divide(a, b)
            case "//":
                return self._floor(self._divide(a, b))
            case "%" | "mod":
                return self._subtract(a, self._multiply(b, self._apply("//", a, b)))
            case "power":
                return self._power(a, b)
            case "or":
                return self._subtract(self._add(a, b), self._multiply(a, b))
            case "min" | "max":
                return self._where(self._compare("<" if kind == "min" else ">", a, b), a, b)
            case "heaviside":
                at_zero = self._multiply(b, self._compare("==", a, self.zero))
                return self._add(self._compare(">", a, self.zero), at_zero)
            case _ if kind in COMPARISONS:
                return self._compare(kind, a, b)
        return self._jacobi(kind, a, b)

    def _function(self, kind: str, a: int) -> int:
        one, half, call = self.one, self.half, self._function
        match kind:
            case "negative":
                return self._negative(a)
            case "tan" | "sec":
                return self._divide(
                    call("sin", a) if kind == "tan" else one, call("cos", a), f"cos in {kind}"
                )
            case "cot" | "csc":
                return self._divide(
                    call("cos", a) if kind == "cot" else one, call("sin", a), f"sin in {kind}"
                )
            case "coth":
                return self._divide(one, call("tanh", a), "tanh in coth")
            case "sinh" | "cosh":
                join = self._add if kind == "cosh" else self._subtract
                return self._multiply(half, join(call("exp", a), call("exp", self._negative(a))))
            case "asin":
                rest = self._log(self._subtract(one, self._multiply(a, a)), "1 − u² in asin(u) or acos(u)")
                return call(
                    "atan", self._multiply(a, call("exp", self._multiply(self._negative(half), rest)))
                )
            case "acos":
                return self._subtract(self._multiply(half, self._step("pi")), call("asin", a))
            case "log":
                return self._log(a)
            case "log2" | "log10":
                return self._multiply(
                    self._log(a), self._step("inverse", self._log(self._number(int(kind[3:]))))
                )
            case "sqrt":
                return self._power(a, half)
            case "erfc":
                return self._subtract(one, call("erf", a))
            case "abs":
                return self._multiply(a, self._sign(a))
            case "sign":
                return self._sign(a)
            case "floor":
                return self._floor(a)
            case "ceil":
                return self._negative(self._floor(self._negative(a)))
            case "round":
                return self._floor(self._add(a, half))
            case "heaviside" | "unitstep":
                return self._apply("heaviside", a, half if kind == "heaviside" else one)
            case "ellipk":
                mean = self._mean(self._subtract(one, a), "1 − m")
                return self._divide(self._multiply(half, self._step("pi")), mean)
        return self._step(kind, a)

    def _mean(self, square: int, subject: str) -> int:
        """The arithmetic-geometric mean of 1 and √square."""
        if self.has_x[square]:
            raise self.error("the parameter m of an elliptic function must not depend on x", self._position)
        root = self._multiply(self.half, self._log(square, f"{subject} in this elliptic function"))
        return self._step("agm", self._step("exp", root))

    def _jacobi(self, kind: str, u: int, m: int) -> int:
        """sn, cn or dn as a quotient of theta functions (DLMF 22.2), whose second argument is −ln(nome)."""
        if m in (self.zero, self.one):
            limit = {"sn": ("sin", "tanh"), "cn": ("cos", "sech"), "dn": ("", "sech")}[kind][m == self.one]
            return self._step(limit, u) if limit else self.one
        mean = self._mean(self._subtract(self.one, m), "1 − m")
        decay = self._divide(self._multiply(self._step("pi"), mean), self._mean(m, "m"))

        def quotient(above: int, below: int, v: int) -> int:
            top, bottom = (self._step(f"theta{j}", v, decay) for j in (above, below))
            return self._multiply(top, self._step("inverse", bottom))

        above, below, varying = {"sn": (3, 2, 1), "cn": (4, 2, 2), "dn": (4, 3, 3)}[kind]
        return self._multiply(
            quotient(above, below, self.zero), quotient(varying, 4, self._multiply(mean, u))
        )
