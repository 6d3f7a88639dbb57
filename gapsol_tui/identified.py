"""An identified profile in words, for the command and the explorer."""

from solver.codes import Code, format_code
from solver.equation import Equation
from solver.identifying.record import Identification


def size(value: float) -> str:
    """A relative distance, to two digits."""
    return f"{value:.1e}".replace("e-0", "e-").replace("e+00", "") if value else "0"


def placement(found: Identification) -> str:
    periods = f"{found.shift:+} period{'s' * (abs(found.shift) != 1)}" if found.shift else "none"
    return f"{periods}: the first symbol's well is at x = {found.first_well:.6g}"


def remarks(found: Identification, equation: Equation | None, code: Code | None) -> list[str]:
    """The notes, and whether the equation and the code that the file states are the ones found."""
    notes = list(found.notes)
    if equation and equation != found.equation:
        notes.append("The options replace some of the parameters that the file states.")
    if code and code != found.code:
        notes.append(f"The file's header states another code, {format_code(code)}.")
    return notes
