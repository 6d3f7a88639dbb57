"""Naming the profile of a file, with what its reader had to say."""

from collections.abc import Iterator
from dataclasses import replace

from solver.analyses.identify.record import (
    DEFAULT_TOLERANCE,
    NOT_THE_DERIVATIVE,
    Identification,
    MisfitError,
    UndecidedError,
)
from solver.analyses.identify.verdict import identify_steps
from solver.errors import InputError
from solver.files.samples import Samples
from solver.model.codes import format_code
from solver.model.equation import Equation
from solver.model.records import Progress


def identify_samples(
    equation: Equation, samples: Samples, tolerance: float = DEFAULT_TOLERANCE
) -> Iterator[Progress | Identification]:
    """As `identify_steps`. The reader's notes go with the answer, and with a refusal too."""
    try:
        for step in identify_steps(equation, samples.x, samples.psi, samples.dpsi, tolerance=tolerance):
            yield _annotated(step, samples) if isinstance(step, Identification) else step
    except (MisfitError, UndecidedError) as error:
        notes = [*samples.notes, *[f"The file's {samples.doubt} was taken for ψ'."] * bool(samples.doubt)]
        raise type(error)(". ".join([str(error), " ".join(notes)]) if notes else str(error)) from None


def _annotated(found: Identification, samples: Samples) -> Identification:
    if samples.doubt and NOT_THE_DERIVATIVE in found.notes:
        raise InputError(
            f"the file's {samples.doubt} is not ψ' and has a hump of its own, so it may be an imaginary part"
            " or a second profile: if it can be left out, name the columns of x and ψ, like --columns 1,2",
            "columns",
        )
    notes = [*samples.notes, *found.notes]
    if samples.equation and samples.equation != found.equation:
        notes.append("The options replace some of the parameters that the file states.")
    if samples.code and samples.code != found.code:
        notes.append(f"The file's header states another code, {format_code(samples.code)}.")
    return replace(found, notes=tuple(notes))
