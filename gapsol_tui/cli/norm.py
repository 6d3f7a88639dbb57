"""`--norm` in place of `--omega`."""

from argparse import Namespace

from gapsol_tui.cli import options, streams
from gapsol_tui.cli.computing import computed
from gapsol_tui.text.naming import depth_form
from solver.analyses import branch
from solver.errors import InputError
from solver.model import parse_code


def problem_at_norm(arguments: Namespace) -> options.Request:
    if arguments.norm is None:
        raise InputError("--gap says where --norm is looked for: give --norm too, or leave it out", "gap")
    if options.omega_given(arguments):
        flag = "--omega" if arguments.mu is None else "--mu"
        raise InputError(f"--norm takes the place of {flag}: leave one of them out", "norm")
    equation, settings = options.equation(arguments), options.settings(arguments)
    code = None if arguments.code is None else parse_code(arguments.code)
    found = computed(
        lambda: branch.norm_steps(equation, code, arguments.norm, arguments.gap, settings.digits)
    )
    equations = [equation.at(omega) for omega in found.omegas]
    if options.depth_given(arguments):
        name, flag, values = "μ", "--mu", [depth_form(each).mu for each in equations]
    else:
        name, flag, values = "ω", "--omega", list(found.omegas)
    listed = f"the norm is {arguments.norm.strip()} at {name} = {' and '.join(map(repr, values))}"
    if len(values) > 1:
        raise InputError(f"{listed}: choose one with {flag}, in place of --norm", "norm")
    streams.tell(f"{listed} (searched {found.searched})")
    return options.Request(equations[0], found.code, settings)
