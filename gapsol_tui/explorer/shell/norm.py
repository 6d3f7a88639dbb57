"""The palette's `norm 4`: the worker finds ω, and the soliton there is opened."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import FIRST_VIEW, Problem
from gapsol_tui.explorer.view import View
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.toolkit.picker import Choice, Picker
from solver.analyses import branch


def _job(problem: Problem, norm: str, gap: str | None) -> Iterator[branch.AtNorm | None]:
    for step in branch.norm_steps(problem.equation, problem.code or None, norm, gap, problem.settings.digits):
        yield step if isinstance(step, branch.AtNorm) else None


def seek_norm(session: Session, front: View, problem: Problem, norm: str, gap: str | None) -> None:
    """An answer that comes after the user has moved on is only told."""
    before, notify = session.state.problem, front.app.notify

    def opener(there: Problem) -> Callable[[], None]:
        return partial(session.view, there, front=None if "tree" in front.USES else FIRST_VIEW)

    def take(found: branch.AtNorm) -> None:
        problems = [replace(problem, equation=problem.equation.at(w), node=found.code) for w in found.omegas]
        notify(f"The norm is {norm} at ω = {' and '.join(map(repr, found.omegas))}.")
        if session.state.problem != before:
            return
        if len(problems) == 1:
            opener(problems[0])()
        else:
            choices = [Choice(wording.title(each), "go", opener(each)) for each in problems]
            session.focus.open(Picker(f"Solitons with the norm {norm}", choices))

    def end(failure: Failure | None) -> None:
        if failure:
            notify(failure.message, severity="warning")

    notify(f"Looking for the norm {norm}…")
    session.link.submit("norm", partial(_job, problem, norm, gap), take, end)
