"""`gapsol evolve`: what becomes of a perturbed soliton in time."""

import shutil
import textwrap
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import TYPE_CHECKING

from gapsol_tui import naming
from gapsol_tui.cli import options, streams
from gapsol_tui.cli.command import Command
from solver.codes import format_code
from solver.evolution.run import DEFAULT_NOISE, DEFAULT_SAMPLES, DEFAULT_TIME, Run
from solver.records import Progress

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from solver.evolution.record import Evolution
    from solver.soliton import Soliton

_RUN = ("noise", "seed", "mode", "absorb", "samples", "points", "periods", "dt")


def add_options(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    add = parser.add_argument_group("the run", "iΨ_t = −Ψ_xx + UΨ + g|Ψ|²Ψ + q|Ψ|⁴Ψ").add_argument
    add("--time", default=DEFAULT_TIME, metavar="T", help="run from t = 0 to T (default: %(default)s)")
    add(
        "--noise",
        default=DEFAULT_NOISE,
        metavar="X",
        help="the perturbation's size against the soliton's, 0 to 0.5 (default: %(default)s)",
    )
    add("--seed", default=0, metavar="N", help="picks the noise, or the mode's sign or phase (default: 0)")
    add("--mode", action="store_true", help="perturb by the fastest unstable mode, not at random")
    add("--absorb", action="store_true", help="absorb radiation at the box's edges")
    add(
        "--samples",
        default=DEFAULT_SAMPLES,
        metavar="N",
        help="the times after 0 at which results are kept (default: %(default)s)",
    )
    add("--points", metavar="N", help="grid points a period (default: auto)")
    add("--periods", metavar="N", help="lattice periods in the box (default: auto)")
    add("--dt", metavar="X", help="the longest time step (default: auto)")
    options.add_output(parser, saves="the deviation, in .npz with |Ψ|²")


def run(arguments: Namespace) -> int:
    from gapsol_tui.cli.computing import computing, solved
    from gapsol_tui.cli.destination import destination
    from gapsol_tui.cli.saving import deliver
    from solver.evolution.record import Evolution
    from solver.evolution.saving import evolution_dataset

    problem = options.problem(arguments)
    asked = Run(arguments.time, **{name: getattr(arguments, name) for name in _RUN})
    target = destination(arguments)
    soliton = solved(problem)
    with computing() as line:
        from solver.evolution.evolving import evolve_steps

        for step in evolve_steps(soliton, asked):
            if isinstance(step, Progress):
                line.progress = step
    assert isinstance(step, Evolution)
    found, depth = step, options.depth_given(arguments)
    if arguments.json:
        for doubt in found.doubts:
            streams.tell(f"not to be trusted: {doubt}")

    def draw(figure: "Figure") -> None:
        from gapsol_tui.figures.physics import draw_evolution

        draw_evolution(found, naming.soliton(soliton.equation, soliton.code, depth), figure)

    deliver(
        arguments, target, evolution_dataset(soliton, found), draw, lambda: _report(soliton, found, depth)
    )
    return 0


def _report(soliton: "Soliton", found: "Evolution", depth: bool) -> Iterator[str]:
    width = min(max(shutil.get_terminal_size().columns, 40), 100)
    yield f"code {format_code(soliton.code)} at {naming.parameters(soliton.equation, depth)}"
    yield from _plots(found, width)
    yield ""
    for label, text in _facts(found):
        yield from textwrap.wrap(text, width, initial_indent=f"{label:<11}", subsequent_indent=" " * 11)


def _plots(found: "Evolution", width: int) -> Iterator[str]:
    from gapsol_tui.plots.evolution import density_plot, deviation_plot, row_of
    from solver.evolution.record import Frame

    frames = [
        Frame(t, value, found.x, density)
        for t, value, density in zip(found.t.tolist(), found.deviation.tolist(), found.density, strict=True)
    ]
    rows = [row_of(frame, frames[0]) for frame in [*frames[: -1 : len(frames) // 1000 + 1], frames[-1]]]
    time = found.run.time
    for plot in (
        density_plot(rows, time, False, width, 18),
        deviation_plot(rows, time, found.growth, width, 12),
    ):
        yield ""
        yield from (line.rstrip() for line in streams.styled(plot).splitlines())


def _facts(found: "Evolution") -> Iterator[tuple[str, str]]:
    from gapsol_tui.plots.evolution import rate_text

    run, growth, eigenvalue = found.run, found.growth, found.eigenvalue
    kind = "the unstable mode" if run.mode else "noise"
    yield "start", f"{kind} of size {run.noise:g}, seed {run.seed}" if run.noise else "the soliton alone"
    edges = f"{found.layer} absorbing at each edge" if found.layer else "periodic"
    yield "grid", f"{found.periods} periods ({edges}) of {found.points} points, dt = {found.dt:.3g}"
    yield "deviation", f"{found.deviation[-1]:.3g} at t = {run.time}, and at most {found.deviation.max():.3g}"
    if growth:
        yield "growth", f"rate {rate_text(growth)}, fitted from t = {growth.start:.3g} to {growth.stop:.3g}"
    else:
        yield "growth", "no clear exponential stretch, which does not prove stability"
    if eigenvalue:
        turning = f" ± {eigenvalue.imag:.6g}i" if eigenvalue.imag else ""
        yield "eigenvalue", f"{eigenvalue.real:.6g}{turning}, the fastest on the whole line"
    drifts = f"norm {found.norm_drift:.1e}, energy {found.energy_drift:.1e}"
    if found.layer:
        yield "change", f"{drifts}, with what the edges absorbed"
        drifts = f"norm {found.norm_error:.1e}, energy {found.energy_error:.1e}, without it"
    yield "drift", drifts
    for doubt in found.doubts:
        yield "UNTRUSTED", doubt


COMMAND = Command(
    name="evolve",
    summary="follow a perturbed soliton in time, and fit its growth rate",
    examples=(
        "--code 1,-1 --time 40",
        "--code 1,0,1 --time 60 --mode --json",
        "--omega 4 -A -10 --code 2 --noise 0.05 --absorb -o run.npz",
    ),
    add_options=add_options,
    run=run,
)
