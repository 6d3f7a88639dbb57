"""What is asked of a run in time, checked once. It needs neither numba nor NumPy, and it pickles."""

import math
import re
from dataclasses import dataclass

from solver.errors import InputError
from solver.model.equation import Equation
from solver.numbers.parsing import Exact, Number, parse_number, parse_whole, plain_minus, quoted

DEFAULT_TIME = 30
DEFAULT_NOISE = 1e-6
DEFAULT_SAMPLES = 200
MAX_SEED = 2**32 - 1


def default_time(equation: Equation) -> float:
    """`DEFAULT_TIME` in the lattice's own unit of time, (period/π)²/a, to one digit."""
    return (
        DEFAULT_TIME if equation.has_cosine_lattice else float(f"{DEFAULT_TIME / equation.medium.energy:.0e}")
    )


@dataclass(frozen=True, init=False)
class Run:
    """From t = 0 to `time`, in the equation's own units, starting `noise` times the soliton's L² norm away.

    The perturbation is random, or with `mode` the fastest unstable mode, whose sign or phase `seed` then
    picks. `absorb` damps what reaches the box's edges. The results are kept at `samples` times after 0.
    `points` a period, `periods` in the box and the longest step `dt` are chosen automatically if None.

    A `kick` K multiplies the start by exp(iKx). A `pair` has a second soliton so many periods to the right,
    with the opposite kick, and turned by `phase`.
    """

    time: Exact
    noise: Exact
    seed: int
    mode: bool
    absorb: bool
    samples: int
    points: int | None
    periods: int | None
    dt: Exact | None
    kick: Exact
    pair: Exact | None
    phase: float

    def __init__(
        self,
        time: Number = DEFAULT_TIME,
        *,
        noise: Number = DEFAULT_NOISE,
        seed: Number = 0,
        mode: bool = False,
        absorb: bool = False,
        samples: Number = DEFAULT_SAMPLES,
        points: Number | None = None,
        periods: Number | None = None,
        dt: Number | None = None,
        kick: Number = 0,
        pair: Number | None = None,
        phase: Number = 0,
    ) -> None:
        values = {
            "time": _within(time, "time", "1e-100", "1e100"),
            "noise": _within(noise, "noise", "0", "0.5"),
            "seed": parse_whole(seed, "seed", 0, MAX_SEED),
            "mode": bool(mode),
            "absorb": bool(absorb),
            "samples": parse_whole(samples, "samples", 1, 20_000),
            "points": None if points in (None, "auto") else parse_whole(points or 0, "points", 8, 2048),
            "periods": None if periods in (None, "auto") else parse_whole(periods or 0, "periods", 4, 8192),
            "dt": None if dt in (None, "auto") else _within(dt or 0, "dt", "1e-100", "1e100"),
            "kick": _within(kick, "kick", "-1e100", "1e100"),
            "pair": None if pair is None else _within(pair, "pair", "0.001", "4000"),
            "phase": parse_phase(phase),
        }
        for name, value in values.items():
            object.__setattr__(self, name, value)
        if self.mode and not self.noise:
            raise InputError("noise is the size of the unstable mode too: take it above 0", "noise")
        if self.phase and not self.pair:
            raise InputError("phase is that of a second soliton: give its distance too, as pair", "phase")


def parse_phase(value: Number) -> float:
    """In radians, or as text such as pi, -pi/2 or 0.3pi."""
    if turn := re.fullmatch(r"(-?)(\d*\.?\d+)?\*?(?:pi|π)(?:/([1-9]\d*))?", plain_minus(str(value)).strip()):
        value = float(turn[1] + (turn[2] or "1")) * math.pi / float(turn[3] or 1)
    return float(_within(value, "phase", "-100", "100"))


def _within(value: Number, field: str, lowest: str, highest: str) -> Exact:
    number = parse_number(value, field)
    if not float(lowest) <= number <= float(highest):
        raise InputError(f"{field} must be from {lowest} to {highest}, not {quoted(value)}", field)
    return number
