"""The one place where the state changes."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from gapsol_tui.explorer.proofs import Proofs
from gapsol_tui.explorer.solving import Found, Step, explore
from gapsol_tui.explorer.state import History, Outline, Place, Problem, Result, State, Word
from gapsol_tui.explorer.verdicts import Verdicts
from gapsol_tui.explorer.worker.link import Link
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.toolkit.focus import Focus
from solver.model import Progress

_SOLVING = Progress("solving")
STOPPED = Failure("Stopped. Press p, then Enter, to solve again.")


class Session:
    """Panes read `state`, call `view` or `step_to`, and are told of each change through `watchers`."""

    def __init__(self, place: Place, history: History, pins: tuple[Problem, ...], link: Link) -> None:
        self.link, self.verdicts, self.proofs = link, Verdicts(link), Proofs(link)
        self.focus, self.history = Focus(), history
        problem, front = place.problem, place.front
        self.state = State(problem, problem.node[:-1], progress=_SOLVING, pins=pins, front=front)
        self.watchers: list[Callable[[State], object]] = []
        self.zeros_count = False
        """Whether a typed code keeps its outer zeros, as the view in front may need."""

    def view(self, problem: Problem, opened: Word | None = None, front: str | None = None) -> None:
        """Solve `problem`, with the tree open down to `opened` (by default the node's parent)."""
        place = Place(replace(problem, depth=self.state.problem.depth), front or self.state.front)
        self._leave_for(place)
        self._solve(place, opened)

    def bring(self, front: str) -> None:
        """Put the view with that title in front."""
        self._leave_for(Place(self.state.problem, front))
        self._set(replace(self.state, front=front))

    def travel(self, step: int) -> bool:
        """Go back (−1) or forward (+1) through what was viewed, if there is anywhere to go."""
        stepped = self.history.stepped(self.state.place, step)
        if stepped:
            self.history, place = stepped
            if place.problem == self.state.problem:
                self._set(replace(self.state, front=place.front))
            else:
                self._solve(place, None)
        return bool(stepped)

    def _leave_for(self, place: Place) -> None:
        if place != self.state.place:
            self.history = self.history.leaving(self.state.place)

    def _solve(self, place: Place, opened: Word | None) -> None:
        problem = replace(place.problem, depth=self.state.problem.depth)
        parent, outline = problem.node[:-1], self.state.outline
        opened = parent if opened is None else opened
        # The node's own children come with its brackets, and are then ready for the next key.
        path = problem.node if opened == parent else opened
        last_M = outline.M if outline and outline.fits(problem) else None
        self.link.submit("solve", partial(explore, problem, path, last_M), self._take, self._finish)
        self._set(
            replace(
                self.state,
                problem=problem,
                front=place.front,
                opened=opened,
                found=(),
                progress=_SOLVING,
                failure=None,
                level=None,
            )
        )
        self.proofs.keep_only(problem.equation)

    def name_by_depth(self, depth: bool) -> None:
        """Name the equation by μ and V₀, or by ω and A. Views' captions follow with the new result."""
        self.state = replace(self.state, problem=replace(self.state.problem, depth=depth))
        self.view(self.state.problem, self.state.opened)

    def step_to(self, level: int | None) -> None:
        """Draw the orbits from the ends of that bracket, or of none."""
        self._set(replace(self.state, level=level))

    def pin(self, pins: tuple[Problem, ...]) -> None:
        self._set(replace(self.state, pins=pins))

    def stop(self) -> None:
        """Drop a running solve, and keep whatever it has given."""
        self.verdicts.stop()
        self.proofs.keep_only()
        if self.state.progress:
            self.link.cancel("solve")
            self._finish(None if self.state.current else STOPPED)

    def _take(self, step: Step) -> None:
        state = self.state
        match step:
            case Found(start, brackets, progress):
                self._set(replace(state, found=state.found[:start] + brackets, progress=progress))
            case Result():
                self._set(
                    replace(state, result=step, found=(), outline=state.outline if step.brackets else None)
                )
                if step.soliton and step.brackets:
                    self.verdicts.want(step.problem.equation, step.problem.code, step.soliton.L)
                if step.soliton:
                    self.proofs.offer(step.soliton)
            case Outline():
                self._set(replace(state, outline=step))

    def _finish(self, failure: Failure | None) -> None:
        self._set(replace(self.state, found=(), progress=None, failure=failure))

    def _set(self, state: State) -> None:
        self.state = state
        for watcher in self.watchers:
            # A watcher may itself move on, and the later ones must not then be shown the past.
            watcher(self.state)
