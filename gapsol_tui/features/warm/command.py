"""`gapsol warm`: compile every kernel now, so that no later command has to."""

from argparse import Namespace

from gapsol_tui.cli import streams
from gapsol_tui.cli.computing import computing
from solver import warming


def run(_: Namespace) -> int:
    with computing(kernels=False, at_once=True):
        count, compiled, folder = warming.store_all()
    streams.write(
        [f"{count} kernels are ready in {str(folder)!r}; {compiled or 'none'} had to be compiled\n"]
    )
    return 0
