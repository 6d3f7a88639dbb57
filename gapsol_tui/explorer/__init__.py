"""The explorer: a Textual app that shows one immutable state, and a worker process that does the solving."""

from solver.equation import Equation
from solver.settings import Settings


def run(equation: Equation, code: tuple[int, ...], settings: Settings) -> int:
    """Open the explorer on that soliton, and return the exit status."""
    from gapsol_tui.explorer.worker.link import Link

    # The worker loads its kernels while this process loads Textual.
    with Link() as link:
        from gapsol_tui.explorer.app import Explorer
        from gapsol_tui.explorer.state import Problem

        app = Explorer(Problem(equation, code, settings), link)
        app.run()
    return app.return_code or 0
