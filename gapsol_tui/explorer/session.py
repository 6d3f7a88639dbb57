"""The one place where the state changes."""

import asyncio
import math
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial, reduce

from gapsol_tui.explorer.ahead import Ahead
from gapsol_tui.explorer.gaps import Bands
from gapsol_tui.explorer.proofs import Proofs
from gapsol_tui.explorer.solving import Found, Step, explore
from gapsol_tui.explorer.state import History, Outline, Place, Problem, Result, State, Summary, Word
from gapsol_tui.explorer.verdicts import Verdicts
from gapsol_tui.explorer.worker.link import Link
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.toolkit.focus import Focus
from solver.model import DEFAULT_DIGITS, Progress

_SOLVING = Progress("solving")
_WELLS_AHEAD = 200
"""The neighbours of a soliton that is wider than this are not solved unasked."""
_GLIDE_SECONDS = 0.15
"""Changes that come faster than this are one movement. No solve holds up the newest for longer."""
STOPPED = Failure("Stopped. Press ‹space› to solve again.")


class Session:
    """Panes read `state`, call `view` or `step_to`, and are told of each change through `watchers`."""

    def __init__(self, place: Place, history: History, pins: tuple[Problem, ...], link: Link) -> None:
        self.link, self.verdicts, self.proofs = link, Verdicts(link), Proofs(link)
        self.ahead, self.focus, self.history = Ahead(link), Focus(), history
        problem, front = place.problem, place.front
        self.state = State(problem, problem.node[:-1], progress=_SOLVING, pins=pins, front=front)
        self.watchers: list[Callable[[State], object]] = []
        self.foreseers: list[Callable[[Summary], object]] = []
        """They are told of each soliton that is ready for the next key."""
        self.refused = False
        """Whether typed parameters have been refused. The state is still that of the old ones."""
        self.refusal_watchers: list[Callable[[], object]] = []
        self.zeros_count = False
        """Whether a typed code keeps its outer zeros, as the view in front may need."""
        self._glided, self._gliding = -math.inf, ""
        self._waiting: asyncio.TimerHandle | None = None
        """Set while the running solve is of an earlier problem than the state's."""

    def view(self, problem: Problem, opened: Word | None = None, front: str | None = None) -> None:
        """Solve `problem`, with the tree open down to `opened` (by default the node's parent)."""
        place = Place(replace(problem, depth=self.state.problem.depth), front or self.state.front)
        self._leave_for(place)
        self._solve(place, opened)

    def glide(self, problem: Problem, name: str) -> None:
        """Like `view`, for one of a run of small changes to the value `name`, as from a held key or a drag.

        A running solve may end and be shown, or else none would while the run lasts. Only the newest
        problem follows it. The whole run is one step of the history.
        """
        if time.monotonic() - self._glided > _GLIDE_SECONDS or name != self._gliding:
            self.view(problem, self.state.opened)
        elif self.link.running("solve"):
            loop = asyncio.get_running_loop()
            self._waiting = self._waiting or loop.call_later(_GLIDE_SECONDS, self._catch_up)
            self._set(replace(self.state, problem=problem))
        else:
            self._solve(Place(problem, self.state.front), self.state.opened)
        self._glided, self._gliding = time.monotonic(), name

    def _catch_up(self) -> None:
        self._solve(self.state.place, self.state.opened)

    def _stop_waiting(self) -> None:
        if self._waiting:
            self._waiting.cancel()
        self._waiting = None

    def bring(self, front: str) -> None:
        """Put the view with that title in front."""
        self._leave_for(Place(self.state.problem, front))
        self._set(replace(self.state, front=front))

    def retrace(self, step: int) -> bool:
        """Go back (−1) or forward (+1) through what was viewed, if there is anywhere to go."""
        stepped = self.history.stepped(self.state.place, step)
        if stepped:
            (self.history, place), self._glided = stepped, -math.inf
            if place.problem == self.state.problem:
                self._set(replace(self.state, front=place.front))
            else:
                self._solve(place, None)
        return bool(stepped)

    def expect(self, visits: Iterable[tuple[Word, Word | None]]) -> None:
        """Solve the nodes that `view` may be given next, each with its `opened`, if that is cheap."""
        self.ahead.stop()
        here, soliton = self.state.problem, self.state.current and self.state.current.soliton
        if here.settings.method == "paper" or (here.settings.digits or math.inf) > DEFAULT_DIGITS:
            return
        if soliton and soliton.M + len(here.node) + soliton.K <= _WELLS_AHEAD:
            for node, opened in visits:
                if (problem := here.at_node(node)).code:
                    path = _path(node, opened)
                    job = partial(explore, problem, path, None)
                    self.ahead.want((problem, problem.depth, path), job, self._foresee)

    def _foresee(self, steps: list[Step]) -> None:
        for step in steps:
            if isinstance(step, Result) and step.soliton:
                for foreseer in self.foreseers:
                    foreseer(step.soliton)

    def _leave_for(self, place: Place) -> None:
        self._glided = -math.inf
        if place != self.state.place:
            self.history = self.history.leaving(self.state.place)

    def _solve(self, place: Place, opened: Word | None) -> None:
        problem = replace(place.problem, depth=self.state.problem.depth)
        path, outline = _path(problem.node, opened), self.state.outline
        opened = problem.node[:-1] if opened is None else opened
        state = State(problem, opened, self.state.result, outline, pins=self.state.pins, front=place.front)
        self._stop_waiting()
        self.ahead.stop()
        self.proofs.keep_only(problem.equation)
        if steps := self.ahead.get((problem, problem.depth, path)):
            self.link.cancel("solve")
            self._set(replace(reduce(self._after, steps, state), progress=None))
        else:
            last_M = outline.M if outline and outline.fits(problem) else None
            self.link.submit("solve", partial(explore, problem, path, last_M), self._take, self._finish)
            self._set(replace(state, progress=_SOLVING))

    def name_by_depth(self, depth: bool) -> None:
        """Name the equation by μ and V₀, or by ω and A. Views' captions follow with the new result."""
        self.state = replace(self.state, problem=replace(self.state.problem, depth=depth))
        self.view(self.state.problem, self.state.opened)

    def refuse(self, refused: bool) -> None:
        if refused != self.refused:
            self.refused = refused
            for watcher in self.refusal_watchers:
                watcher()

    def step_to(self, level: int | None) -> None:
        """Draw the orbits from the ends of that bracket, or of none."""
        self._set(replace(self.state, level=level))

    def pin(self, pins: tuple[Problem, ...]) -> None:
        self._set(replace(self.state, pins=pins))

    def stop(self) -> None:
        """Drop a running solve, and keep whatever it has given."""
        self._stop_waiting()
        self.ahead.stop()
        self.verdicts.stop()
        self.proofs.keep_only()
        if self.state.progress:
            self.link.cancel("solve")
            self._finish(None if self.state.current else STOPPED)

    def _take(self, step: Step) -> None:
        self._set(self._after(self.state, step))

    def _after(self, state: State, step: Step) -> State:
        """The state after a step of the solve. A soliton is also put down for its verdict and its proof."""
        match step:
            case Bands():
                step.keep()
                return state
            case Found(start, brackets, progress):
                return replace(state, found=state.found[:start] + brackets, progress=progress)
            case Result():
                if step.soliton and not self._waiting:
                    self.verdicts.want(step.problem.equation, step.problem.code, step.soliton.L)
                    self.proofs.offer(step.soliton)
                return replace(state, result=step, found=())
            case Outline():
                return replace(state, outline=step)

    def _finish(self, failure: Failure | None) -> None:
        if self._waiting:
            self._catch_up()
        else:
            self._set(replace(self.state, found=(), progress=None, failure=failure))

    def _set(self, state: State) -> None:
        self.state = state
        for watcher in self.watchers:
            # A watcher may itself move on, and the later ones must not then be shown the past.
            watcher(self.state)


def _path(node: Word, opened: Word | None) -> Word:
    """What is outlined. The node's own children come with its brackets, and are ready for the next key."""
    return node if opened in (None, node[:-1]) else opened or ()
