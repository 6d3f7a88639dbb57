"""The job that reads a file and names its profile."""

from __future__ import annotations

from collections.abc import Iterator

from gapsol_tui.features.identify.options import IdentifyOptions
from gapsol_tui.text import naming
from solver import files
from solver.analyses import identify
from solver.analyses.identify import Identification
from solver.errors import NoSolutionError
from solver.model import Equation, Progress


def identify_file(
    path: str, asked: IdentifyOptions, equation: Equation, depth: bool
) -> Iterator[Progress | Identification]:
    """`equation` is for a file that brings none."""
    yield Progress("reading the file")
    samples = files.read_samples(path, asked.columns)
    equation = samples.equation or equation
    try:
        yield from identify.identify_samples(equation, samples, asked.tolerance)
    except NoSolutionError as error:
        raise type(error)(f"at {naming.parameters(equation, depth)}, {error}") from None
