"""Coded regions, with their disk cache: a file for each family of equations. Trouble with it is no error."""

import hashlib
import json
import time
from collections import ChainMap
from collections.abc import Iterable, Iterator
from contextlib import suppress

from solver.analyses.regions.sampling import Regions, sample_steps
from solver.model.equation import Equation
from solver.model.records import Progress
from solver.model.steps import last_step
from solver.numbers.parsing import Number
from solver.runtime.cache import read_cached, write_cached
from solver.runtime.version import source_digest

VERSION = 1
"""Raise it when the layout changes. Any change in the solver's source renames the files by itself."""

_SAVE_SECONDS = 2.0
_MOST_VERDICTS = 50_000


def coded_regions(
    equation: Equation,
    depths: Iterable[Number],
    omegas: tuple[float, float],
    resolution: Number | None = 0.1,
) -> Regions:
    """For each A of `depths`, the gaps within the range `omegas`, cut into coded and uncoded stretches.

    `equation` gives all else; its formulas may use A. A cut is midway between two samples of `looks_coded`
    that differ, and are at most `resolution` (or 1/4096 of the gap) apart. That is in the units of ω; None
    stands for 0.1·a(π/period)². This is a map, not a proof: a stretch shorter than an eighth of its gap can
    be missed, and a gap narrower than `resolution` is not tried.

    Raises `InputError` if `resolution` is not above 0, or the equation is not valid at one of the `depths`;
    and `NoSolutionError` if it has a W, or its orbits do not collapse.
    """
    return last_step(region_steps(equation, depths, omegas, resolution), tuple)


def region_steps(
    equation: Equation,
    depths: Iterable[Number],
    omegas: tuple[float, float],
    resolution: Number | None = None,
) -> Iterator[Regions | Progress]:
    """`coded_regions`, as ever finer maps. The last item is the answer; earlier rows are sampled first."""
    fresh: dict[str, bool | None] = {}
    known, saved = ChainMap(fresh, _load(equation)), time.monotonic()
    try:
        for step in sample_steps(equation, depths, omegas, resolution, known):
            if fresh and time.monotonic() > saved + _SAVE_SECONDS:
                _save(equation, fresh)
                saved = time.monotonic()
            yield step
    finally:
        if fresh:
            _save(equation, fresh)


def _load(equation: Equation) -> dict[str, bool | None]:
    """What is stored for this equation's further terms."""
    for contents in read_cached("regions", _name(equation)):
        with suppress(ValueError, LookupError, TypeError, RecursionError):
            stored = json.loads(contents)
            if stored == _document(equation, stored["verdicts"]):
                return dict(stored["verdicts"])
    return {}


def _save(equation: Equation, verdicts: dict[str, bool | None]) -> None:
    """Add to what is stored, and forget the oldest. Of two writers at once, one's additions may be lost."""
    kept = dict(list((_load(equation) | verdicts).items())[-_MOST_VERDICTS:])
    write_cached("regions", _name(equation), json.dumps(_document(equation, kept)).encode())


def _family(equation: Equation) -> str:
    """All of the equation but ω and A. A table is long, so this is a digest."""
    return _digest(json.dumps(equation.extra_terms))


def _name(equation: Equation) -> str:
    return f"v{VERSION}-{_digest(_family(equation) + source_digest())[:24]}.json"


def _document(equation: Equation, verdicts: dict[str, bool | None]) -> dict[str, object]:
    checksum = _digest(json.dumps(verdicts))
    return {"format": VERSION, "family": _family(equation), "sha256": checksum, "verdicts": verdicts}


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
