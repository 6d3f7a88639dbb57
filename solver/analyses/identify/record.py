"""What identifying a profile takes and gives. Nothing here needs NumPy or numba, and it pickles."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from solver.errors import InputError, NoSolutionError
from solver.model.codes import Code, format_code
from solver.model.equation import Equation
from solver.model.notebook import html_table
from solver.numbers.parsing import Number, parse_number

if TYPE_CHECKING:
    from solver.runtime.arrays import Array

DEFAULT_TOLERANCE = 0.02
NOT_THE_DERIVATIVE = "What was given as ψ' is not the soliton's derivative. The code rests on ψ alone."


class MisfitError(NoSolutionError):
    """The samples are not those of a soliton of this equation."""

    reason = "misfit"


class UndecidedError(NoSolutionError):
    """The samples are too few, too noisy or too short to tell one code from another."""

    reason = "undecided"


@dataclass(frozen=True, slots=True)
class Identification:
    """The samples are those of `solve(equation, code)(x − shift·period)`.

    Where cells differ, `shift` is 0, and the equation's `first_cell` is the one found. It is a whole number
    unless U and g are constant.

    `distance` is the largest |ψ − soliton| at a sample, and `rms` its root mean square over the code's wells
    and their two neighbours. `noise` is the part of that which the samples show to be noise, and `misfit`
    the part that noise cannot explain, in the worst well. These four are relative to the soliton's
    `peak`. `dpsi_distance` is the largest difference in ψ', relative to the soliton's largest |ψ'|.
    """

    equation: Equation
    code: Code
    shift: float
    distance: float
    rms: float
    noise: float
    misfit: float
    dpsi_distance: float | None
    peak: float
    samples: int
    route: str
    notes: tuple[str, ...]

    @property
    def first_well(self) -> float:
        """The x, in the samples' own coordinate, of the first symbol's well."""
        return self.equation.well(1) + self.shift * self.equation.medium.d

    @property
    def at(self) -> int:
        """The cell of the first symbol."""
        return self.equation.first_cell + round(self.shift)

    def _repr_html_(self) -> str:
        return html_table(
            "Identification",
            {
                "equation": self.equation,
                "code": self.code,
                "cell": self.at,
                "shift, in periods": self.shift,
                **{
                    name: f"{getattr(self, name):.2g} of the peak" for name in ("distance", "noise", "misfit")
                },
                "notes": " ".join(self.notes) or None,
            },
        )


@dataclass(frozen=True, eq=False)
class Samples:
    """A profile in the file's order. `equation` and `code` are those that one of our own exports states.

    `notes` say what was skipped or put together. `doubt` names a column without a heading that is `dpsi`
    if it proves to be the derivative, and otherwise another profile.
    """

    x: "Array"
    psi: "Array"
    dpsi: "Array | None"
    equation: Equation | None
    code: Code | None
    notes: tuple[str, ...]
    doubt: str | None


def shortened(code: Code) -> str:
    return format_code(code) if len(code) <= 12 else f"{format_code(code[:10])},…"


def parse_tolerance(value: Number) -> float:
    """The largest `misfit` that still gets a code."""
    tolerance = parse_number(value, "tolerance")
    if not 1e-9 <= tolerance <= 0.2:
        raise InputError(
            f"the tolerance is a fraction of the peak: take it from 1e-9 to 0.2, not {tolerance}", "tolerance"
        )
    return float(tolerance)
