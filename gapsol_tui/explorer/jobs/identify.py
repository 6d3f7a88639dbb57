"""The job that reads a file and names its profile."""

from collections.abc import Iterator
from dataclasses import replace

from gapsol_tui import identified, naming
from solver.equation import Equation
from solver.errors import NoSolutionError
from solver.identifying.record import Identification
from solver.records import Progress


def identify_file(
    path: str, columns: str | None, equation: Equation, depth: bool
) -> Iterator[Progress | Identification]:
    """`equation` is for a file that brings none."""
    from solver.files.samples import read_samples
    from solver.identifying.verdict import identify_steps

    yield Progress("reading the file")
    samples = read_samples(path, columns)
    equation = samples.equation or equation
    try:
        for step in identify_steps(equation, samples.x, samples.psi, samples.dpsi):
            if isinstance(step, Identification):
                step = replace(step, notes=tuple(identified.remarks(step, samples.equation, samples.code)))
            yield step
    except NoSolutionError as error:
        raise type(error)(f"at {naming.parameters(equation, depth)}, {error}") from None
