"""An atlas from the lines of its sweep."""

from pathlib import Path

from solver.analyses.atlas.record import Fate
from solver.errors import InputError
from solver.files.fates import stored_fate
from solver.sweep.lines import records
from solver.sweep.plan import Plan
from solver.sweep.writer import case_key, record_key


def read_fates(plan: Plan, path: Path) -> list[Fate]:
    """In the order of the plan, all of whose cases are in the file."""
    lines = {record_key(record): record for record in records(path)}
    fates = []
    for case in plan.cases():
        try:
            line, equation = lines[case_key(case)], case.equation(plan.equation)
            if line["status"] == "ok":
                fates.append(stored_fate(equation, case.code, line["fate"]))
            else:
                fates.append(Fate(equation, case.code, "missing", note=line["message"]))
        except InputError:
            raise
        except (LookupError, TypeError, ValueError, ArithmeticError):
            raise InputError(
                f"a fate in {str(path)!r} is damaged: remove the file, and start again", "file"
            ) from None
    return fates
