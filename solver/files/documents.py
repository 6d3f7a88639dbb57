"""A bounded state as plain keys and values, each number cut to the digits that are known."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from decimal import Context, Decimal, localcontext
from itertools import accumulate
from typing import TypeAlias, TypeGuard, cast

import gmpy2
from gmpy2 import mpfr

from solver import solutions
from solver.files.jsontext import Verbatim, number_text
from solver.model.codes import Code, letter
from solver.model.equation import Equation
from solver.model.records import Bracket, Stage, Verification
from solver.numbers.decimals import Real, known, significant
from solver.numbers.parsing import EXACT
from solver.numbers.ranges import Range
from solver.numbers.shielding import shielded
from solver.runtime.version import PROGRAM

Solution: TypeAlias = "solutions.Soliton | solutions.BoundedState"

FORMAT = 2
"""The latest. A file takes it only if a release that reads format 1 would get its equation wrong."""
COLUMNS = ("x", "psi", "dpsi")

Row = tuple[Decimal, Decimal, Decimal]


def envelope(kind: str, equation: Equation | None = None) -> dict[str, object]:
    """The keys that every document starts with: what it is, and what wrote it."""
    return {
        "format": 1 if equation is None or equation.is_cosine_sum else FORMAT,
        "kind": kind,
        "program": PROGRAM,
    }


def header(solution: Solution) -> dict[str, object]:
    """The problem, in full, and the results that are single numbers. Every file format carries these."""
    if _is_soliton(solution):
        return _soliton_header(solution)
    return _state_header(cast("solutions.BoundedState", solution))


def _is_soliton(solution: Solution) -> TypeGuard["solutions.Soliton"]:
    """Told without the classes, whose import would load the kernels."""
    return hasattr(solution, "brackets")


def equation_keys(equation: Equation) -> dict[str, object]:
    """They go after the `envelope`, whose format they raise if the equation needs that."""
    version = {} if equation.is_cosine_sum else {"format": FORMAT}
    return {**version, "omega": equation.omega, "A": equation.A, **equation.stored}


def _state_header(state: "solutions.BoundedState") -> dict[str, object]:
    equation = equation_keys(state.equation)
    own: dict[str, object] = {"left": state.left, "right": state.right}
    if state.periodic:
        if "period" in equation:
            equation["lattice_period"] = equation.pop("period")
        own = {"period": len(state.code), "norm": state.shown("norm"), "energy": state.shown("energy")}
    return envelope("periodic" if state.periodic else "wall") | {
        **equation,
        "code": state.code,
        "gap": state.L,
        "L": state.L,
        "digits": state.digits,
        "route": state.route,
        "note": state.note,
        **own,
        "error": error_keys(state),
    }


def _soliton_header(soliton: "solutions.Soliton") -> dict[str, object]:
    return envelope("soliton") | {
        **equation_keys(soliton.equation),
        "code": soliton.code,
        "settings": asdict(soliton.settings),
        "gap": soliton.gap,
        "L": soliton.L,
        "M": soliton.M,
        "K": soliton.K,
        "psi_inf": soliton.settings.psi_inf,
        "digits": soliton.digits,
        "route": soliton.route,
        "note": soliton.note,
        "multiplier": soliton.shown("multiplier"),
        "epsilon": number_text(soliton.shown("epsilon")),
        "norm": soliton.shown("norm"),
        "energy": soliton.shown("energy"),
        "error": error_keys(soliton),
    }


def error_keys(solution: Solution) -> dict[str, Decimal]:
    return {
        "truncation": significant(solution.error.truncation, 2),
        "rounding": significant(solution.error.rounding, 2),
        "psi": significant(solution.psi_error, 2),
        "dpsi": significant(solution.dpsi_error, 2),
    }


def document(soliton: Solution) -> dict[str, object]:
    """The object of `gapsol solve --json`, for `json_pieces`. Its orbit and brackets can be read once."""
    orbit = rows(soliton, ((point.x, point.psi, point.dpsi) for point in soliton.orbit))
    return header(soliton) | {
        "orbit": (dict(zip(COLUMNS, row, strict=True)) for row in orbit),
        **({"brackets": _brackets(soliton.brackets)} if _is_soliton(soliton) else {}),
        **({"stages": list(map(_stage, soliton.stages))} if _is_soliton(soliton) and soliton.stages else {}),
    }


def _stage(stage: Stage) -> dict[str, object]:
    return {"text": stage.text, "errors": [significant(error, 2) for error in stage.errors if error]}


def verification(moved: Verification) -> dict[str, object]:
    """The `verify` key: the second solve's settings, and relative changes to two digits."""

    def sizes(*names: str) -> dict[str, Decimal | None]:
        values = {name: getattr(moved, name) for name in names}
        return {name: None if value is None else significant(value, 2) for name, value in values.items()}

    return {
        "M": moved.M,
        "K": moved.K,
        "psi_inf": moved.psi_inf,
        "moved": sizes("norm", "energy", "epsilon", "profile", "widths"),
        **sizes("resolution", "width_resolution"),
    }


@shielded
def grid_rows(soliton: Solution, grid: Range) -> tuple[list[tuple[Real, Real, Real]], list[Row]]:
    """The points (x, ψ, ψ') of a grid, and their rows. ψ is that at exactly the x written."""
    start, stop, steps = grid.start.decimal, grid.stop.decimal, max(grid.count - 1, 1)
    rounded = Context(prec=max(soliton.digits + 5, 17))
    with localcontext(EXACT):
        xs = [rounded.divide(start * (steps - k) + stop * k, steps) for k in range(grid.count)]
    psi_error, dpsi_error = soliton.psi_error, soliton.dpsi_error
    found = list(zip(xs, solutions.resample(soliton, xs), strict=True))
    return (
        [(float(x), psi, dpsi) for x, (psi, dpsi) in found],
        [(x, known(psi, psi_error), known(dpsi, dpsi_error)) for x, (psi, dpsi) in found],
    )


@shielded
def rows(soliton: Solution, points: Iterable[tuple[Real, Real, Real]]) -> Iterator[Row]:
    """Points (x, ψ, ψ') of this soliton, down to the last known digit."""
    psi_error, dpsi_error = soliton.psi_error, soliton.dpsi_error
    reach = max(abs(float(soliton.span[0])), 1.0)
    for x, psi, dpsi in points:
        # x is a multiple of π, counted from the launch: a few roundings at the size of the larger of the two.
        bits = x.precision if isinstance(x, mpfr) else 53
        x_error = gmpy2.div_2exp(mpfr(max(abs(float(x)), reach)), bits - 2)
        yield known(x, x_error, soliton.digits + 5), known(psi, psi_error), known(dpsi, dpsi_error)


def _brackets(brackets: Iterable[Bracket]) -> Iterator[dict[str, object]]:
    path: Code = ()
    text, stops = "", [0]
    for bracket in brackets:
        if bracket.path is not path:
            # The words total 50 million symbols for the longest code, so each is cut from one shared text.
            path = bracket.path
            symbols = [f'"{symbol}",' if letter(symbol) else f"{symbol}," for symbol in path]
            text, stops = "".join(symbols), [0, *accumulate(map(len, symbols))]
        yield {
            "word": Verbatim(f"[{text[: stops[bracket.depth]].removesuffix(',')}]"),
            "s": bracket.s,
            "left": number_text(known(bracket.left, bracket.end_error)),
            "right": number_text(known(bracket.right, bracket.end_error)),
            "left_offset": number_text(known(bracket.left_offset, bracket.offset_error)),
            "right_offset": number_text(known(bracket.right_offset, bracket.offset_error)),
            "width": number_text(known(bracket.width, bracket.offset_error)),
            "end_error": number_text(significant(bracket.end_error, 2)),
            "offset_error": number_text(significant(bracket.offset_error, 2)),
        }
