"""A code's fate as plain numbers. They need neither numba nor NumPy, and they pickle."""

from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from solver.model.codes import Code
from solver.model.equation import Equation


class Stop(NamedTuple):
    """A soliton on the way. `verdict` is None where none was asked for, or close to a band.

    It is not `named` by the code if that has changed on the way without a fold.
    """

    omega: float
    norm: float
    verdict: str | None = None
    named: bool = True


@dataclass(frozen=True)
class Fate:
    """What becomes of the soliton of `code` in `equation`, as ω goes towards the band that it grows from.

    `kind` is "fold", "pitchfork" or "edge"; or as for a branch, "mode", "limit" or "lost"; or "missing", if
    there is no soliton to start from. It happens at `omega`, which has its known digits. If it is not
    `located`, that is only near. The first symbol of the `partner` is `shift` cells right of the code's.

    `points` lead from there along the code's own arm. `curve` has pairs of a parameter's value and the ω of
    this same fold or pitchfork there.
    """

    equation: Equation
    code: Code
    kind: str
    omega: Decimal | None = None
    norm: Decimal | None = None
    located: bool = False
    partner: Code | None = None
    shift: int | None = None
    note: str | None = None
    points: tuple[Stop, ...] = field(default=(), repr=False)
    curve: tuple[tuple[float, float], ...] = field(default=(), repr=False)

    @property
    def stable(self) -> tuple[tuple[float, float], ...] | None:
        """The least and the greatest ω of each run of stable points; None if no point was judged."""
        if not (judged := [stop for stop in self.points if stop.verdict]):
            return None
        runs = (
            [stop.omega for stop in run]
            for word, run in groupby(judged, lambda s: s.verdict)
            if word == "stable"
        )
        return tuple(sorted((min(run), max(run)) for run in runs))
