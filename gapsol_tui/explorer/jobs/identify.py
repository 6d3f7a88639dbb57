"""The job that reads a file and names its profile."""

from collections.abc import Iterator

from gapsol_tui import naming
from solver.equation import Equation
from solver.errors import NoSolutionError
from solver.identifying.record import Identification
from solver.records import Progress


def identify_file(
    path: str, columns: str | None, equation: Equation, depth: bool
) -> Iterator[Progress | Identification]:
    """`equation` is for a file that brings none."""
    from solver.files.samples import read_samples
    from solver.identifying.fromfile import identify_samples

    yield Progress("reading the file")
    samples = read_samples(path, columns)
    equation = samples.equation or equation
    try:
        yield from identify_samples(equation, samples)
    except NoSolutionError as error:
        raise type(error)(f"at {naming.parameters(equation, depth)}, {error}") from None
