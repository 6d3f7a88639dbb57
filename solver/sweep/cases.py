"""From cases to their lines. This is all that a worker runs, here or on a cluster."""

import time
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import NamedTuple

from solver import solutions
from solver.analyses import atlas, proof, stability
from solver.errors import GapsolError, InputError
from solver.files.documents import FORMAT, envelope, error_keys
from solver.files.fates import fate_keys
from solver.files.jsontext import json_line, number_text
from solver.files.results import eigenvalue_keys, verdict_keys
from solver.model.equation import Equation
from solver.model.settings import Settings
from solver.model.steps import finished, last_step
from solver.sweep.lines import CELL, KIND, RANGE, outcome_of
from solver.sweep.plan import Case


@dataclass(frozen=True)
class Recipe:
    """What all the cases of a file share. Without a `threshold` there are no verdicts.

    `prove` changes no number, so it is not among the `keys`, and the lines of a file may differ in it.
    The values of the formulas' parameters belong to each case, and so does the cell in a sweep `over_cells`.
    """

    equation: Equation
    settings: Settings
    threshold: float | None
    prove: bool = False
    over_cells: bool = False
    charting: "atlas.Charting | None" = None
    """If the sweep is an atlas. A case may then bring the lines of other codes."""

    def warm_up(self) -> None:
        """Ready the kernels that its cases need."""
        if self.threshold is None and not (self.charting and self.charting.stability):
            solutions.warm_up()
        else:
            stability.warm_up()

    def keys(self) -> dict[str, object]:
        threshold = None if self.threshold is None else Decimal(repr(self.threshold))
        verdicts: dict[str, object] = {"stability": bool(threshold), "threshold": threshold}
        terms = {name: value for name, value in self.equation.stored.items() if name != "parameters"}
        verdicts |= {"atlas": str(self.charting)} if self.charting else {}
        return terms | ({CELL: RANGE} if self.over_cells else {}) | asdict(self.settings) | verdicts


class Solved(NamedTuple):
    """`outcomes` has each line's `outcome_of`."""

    lines: str
    outcomes: list[str]
    seconds: float


def solve_cases(recipe: Recipe, cases: Sequence[Case]) -> Solved:
    start, settings, lines, outcomes = time.perf_counter(), recipe.keys(), [], []
    head = envelope(KIND, recipe.equation) | ({"format": FORMAT} if recipe.over_cells else {})
    done: set[Case] = set()
    for case in cases:
        for each, found in _results(recipe, case) if case not in done else ():
            named: dict[str, object] = {"omega": each.omega, "A": each.A, "code": each.code}
            values = dict(each.parameters)
            named |= {CELL: int(values.pop(CELL))} if recipe.over_cells else {}
            named |= {"parameters": values} if values else {}
            lines.append(json_line({**head, **named, **found, "settings": settings}))
            outcomes.append(outcome_of(found))
            done.add(each)
    return Solved("".join(f"{line}\n" for line in lines), outcomes, time.perf_counter() - start)


def _results(recipe: Recipe, case: Case) -> list[tuple[Case, dict[str, object]]]:
    try:
        equation = case.equation(recipe.equation)
        soliton = last_step(solutions.solve_steps(equation, case.code, recipe.settings), solutions.Soliton)
        if not recipe.charting:
            return [(case, _soliton_keys(recipe, soliton))]
        fates = finished(atlas.fate_steps(soliton, recipe.charting))
        return [
            (case._replace(code=f.code), {"status": "ok", "gap": soliton.gap, "fate": fate_keys(f)})
            for f in fates
        ]
    except GapsolError as error:
        outside = isinstance(error, InputError) and error.field == "code"
        return [(case, {"status": "not in alphabet" if outside else error.reason, "message": str(error)})]
    except (ArithmeticError, AssertionError, LookupError, TypeError, ValueError) as error:
        return [(case, {"status": "fault", "message": f"a fault in gapsol, please report it: {error!r}"})]


def _soliton_keys(recipe: Recipe, soliton: "solutions.Soliton") -> dict[str, object]:
    way = solutions.way_so_far(soliton)
    keys: dict[str, object] = {
        "status": "ok",
        "norm": soliton.shown("norm"),
        "energy": soliton.shown("energy"),
        "epsilon": number_text(soliton.shown("epsilon")),
        "multiplier": soliton.shown("multiplier"),
        **{name: getattr(soliton, name) for name in ("gap", "M", "K", "digits")},
        "route": way.route,
        "error": error_keys(soliton),
    }
    notes = [way.note]
    if recipe.threshold is not None:
        found = stability.linear_stability(soliton, threshold=recipe.threshold)
        keys |= verdict_keys(found)
        keys |= {"unstable_links": found.unstable_links, "eigenvalues": eigenvalue_keys(found)}
        notes.append(found.note)
    if recipe.prove:
        keys |= _proof_keys(soliton)
    return keys | {"message": " ".join(filter(None, notes)) or None}


def _proof_keys(soliton: "solutions.Soliton") -> dict[str, object]:
    try:
        found = proof.prove(soliton)
    except GapsolError as error:
        cause = error.cause if isinstance(error, proof.NotProvedError) else str(error)
        return {"proved": False, "why_not_proved": cause}
    assert found.norm
    lower, upper = found.norm
    return {"proved": True, "distance": found.distance, "norm_lower": lower, "norm_upper": upper}
