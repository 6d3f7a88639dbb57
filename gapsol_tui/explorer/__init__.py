"""The explorer: a Textual app that shows one immutable state, and a worker process that does the solving."""

from gapsol_tui.backgrounds import Backgrounds
from solver.equation import Equation
from solver.settings import Settings


def run(
    equation: Equation,
    code: tuple[int, ...],
    settings: Settings,
    backgrounds: Backgrounds | None = None,
    depth: bool = False,
) -> int:
    """Open the explorer on that soliton or state, with `depth` in μ and V₀, and return the exit status."""
    from gapsol_tui.explorer.worker.link import Link

    # The worker loads its kernels while this process loads Textual.
    with Link() as link:
        from gapsol_tui.explorer.app import Explorer
        from gapsol_tui.explorer.state import Problem

        app = Explorer(Problem(equation, code, settings, depth), link)
        if backgrounds:
            app.deck.open_on(backgrounds)
        app.run()
    return app.return_code or 0
