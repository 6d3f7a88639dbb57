"""The options of `gapsol evolve`."""

from argparse import ArgumentParser

from gapsol_tui.cli import options
from solver.analyses.evolution import DEFAULT_NOISE, DEFAULT_SAMPLES, DEFAULT_TIME

EXAMPLES = (
    "--code 1,-1 --time 40",
    "--code 1,0,1 --time 60 --mode --json",
    "--omega 4 -A -10 --code 2 --noise 0.05 --absorb -o run.npz",
)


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
