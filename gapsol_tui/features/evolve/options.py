"""The options of `gapsol evolve`."""

from argparse import ArgumentParser
from dataclasses import dataclass, replace
from typing import Any

from gapsol_tui.cli import options
from gapsol_tui.cli.record import Options, option
from solver.analyses.evolution import DEFAULT_NOISE, DEFAULT_SAMPLES, DEFAULT_TIME, Run, parse_phase

EXAMPLES = (
    "--code 1,-1 --time 40",
    "--code 1,0,1 --time 60 --mode --json",
    "--omega 4 -A -10 --code 2 --noise 0.05 --absorb -o run.npz",
    "--omega -1 -A 0 --g -1 --pair 6 --kick 0.5 --phase pi --time 2",
)


def _number(name: str, default: Any, help: str, metavar: str, **how: Any) -> Any:
    """An option that is read as `Run` reads it."""
    return option(default, help, metavar, parse=lambda text: getattr(Run(**{name: text}), name), **how)


@dataclass(frozen=True)
class EvolveOptions(Options):
    GROUP = ("the run", "iΨ_t = −aΨ_xx + (U + W)Ψ + g|Ψ|²Ψ/(1 + s|Ψ|²) + q|Ψ|⁴Ψ")

    time: float = _number(
        "time", DEFAULT_TIME, "run from t = 0 to T (default: about %(default)s (period/π)²/a)", "T"
    )
    noise: float = _number(
        "noise",
        DEFAULT_NOISE,
        "the perturbation's size against the soliton's, 0 to 0.5 (default: %(default)s)",
        "X",
    )
    seed: int = _number("seed", 0, "picks the noise, or the mode's sign or phase (default: 0)", "N")
    mode: bool = option(False, "perturb by the fastest unstable mode, not at random")
    absorb: bool = option(False, "absorb radiation at the box's edges")
    samples: int | None = _number(
        "samples",
        None,
        f"the times after 0 at which results are kept (default: {DEFAULT_SAMPLES})",
        "N",
        saved=False,
        hint=f"the times at which results are kept; empty: {DEFAULT_SAMPLES} or more, a round step apart",
    )
    points: int | None = _number("points", None, "grid points a period (default: auto)", "N", saved=False)
    periods: int | None = _number(
        "periods", None, "lattice periods in the box (default: auto)", "N", saved=False
    )
    dt: float | None = _number("dt", None, "the longest time step (default: auto)", "X", saved=False)
    kick: float = _number("kick", 0, "multiply the start by exp(iKx)", "K", saved=False)
    pair: float | None = _number(
        "pair", None, "add a second soliton N periods to the right, with the opposite kick", "N", saved=False
    )
    phase: float = option(0.0, "its phase, such as 1.5 or pi/2", "X", parse=parse_phase, saved=False)
    initial: str | None = option(
        None,
        "start from the x and Ψ in this file, or from the end of a saved run",
        "FILE",
        parse=str,
        saved=False,
    )

    @property
    def at_rest(self) -> bool:
        return not (self.kick or self.pair or self.initial)

    def run(self) -> Run:
        values = vars(replace(self, samples=self.samples or DEFAULT_SAMPLES))
        return Run(**{name: value for name, value in values.items() if name != "initial"})

    def start(self) -> str:
        """In words."""
        noise = f"{'mode' if self.mode else 'noise'} {self.noise:g}, seed {self.seed}"
        pair = (
            f", a second soliton {self.pair:g} periods away with phase {self.phase:.4g}" if self.pair else ""
        )
        return (
            (f"from {self.initial}" if self.initial else noise)
            + pair
            + f", kick {self.kick:g}" * bool(self.kick)
        )


def add_options(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    EvolveOptions.add_flags(parser)
    options.add_output(parser, saves="the deviation and the centre, in .npz and .mat with |Ψ|²")
