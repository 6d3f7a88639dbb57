"""The explorer's state, saved as it changes, for `gapsol --resume`."""

import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from gapsol_tui.explorer.state import History, Place, Problem
from gapsol_tui.explorer.stored import folder
from solver import formula
from solver.errors import InputError

_NAME, _KIND = "state.json", "explorer state"
_PLACES, _PLACES_WITH_TABLES = 50, 5
_PAUSE = 0.25
"""The wait before a write, so that drawing comes first, and a held key does not hammer a shared disk."""


@dataclass(frozen=True, slots=True)
class Saved:
    """`views` holds what each view has chosen, by its title."""

    place: Place
    history: History = field(default_factory=History)
    pins: tuple[Problem, ...] = ()
    maximised: bool = False
    views: Mapping[str, folder.Document] = field(default_factory=dict)


def last_saved() -> Saved:
    paths = folder.stored(_NAME)
    if not paths:
        raise InputError("there is no saved state to resume: run `gapsol` without --resume")
    try:
        keys = folder.load(paths[0], _KIND)
        back, forward = (tuple(map(folder.place_from, keys[side])) for side in ("back", "forward"))
        pins = tuple(pin for pin in map(folder.problem_from, keys["pins"]) if pin.code)
        place, views = folder.place_from(keys["place"]), dict(keys["views"])
        return Saved(place, History(back, forward), pins, bool(keys["maximised"]), views)
    except folder.DAMAGE as error:
        cause = error if isinstance(error, InputError) else "it is damaged"
        raise InputError(
            f"cannot resume from {str(paths[0])!r} ({cause}): run `gapsol` without --resume"
        ) from None


def save(saved: Saved) -> None:
    back, forward = (_nearest(side) for side in (saved.history.back, saved.history.forward))
    keys = {
        "place": folder.place_keys(saved.place),
        "back": [folder.place_keys(place) for place in back],
        "forward": [folder.place_keys(place) for place in forward],
        "pins": [folder.problem_keys(pin) for pin in saved.pins],
        "maximised": saved.maximised,
        "views": saved.views,
    }
    problems = (place.problem for place in (saved.place, *back, *forward))
    folder.store(_NAME, _KIND, keys, (*problems, *saved.pins))


def _nearest(places: tuple[Place, ...]) -> tuple[Place, ...]:
    """Each place holds the whole of its table, so few are kept if there is one."""
    tables = any(isinstance(place.problem.equation.U, formula.Table) for place in places[-_PLACES:])
    return places[-(_PLACES_WITH_TABLES if tables else _PLACES) :]


class Saver:
    """Writes the newest state that it is offered, on a thread of its own: a home may be on a slow disk."""

    def __init__(self, on_failure: Callable[[str], object]) -> None:
        """`on_failure` is called on that thread, once until a write succeeds again."""
        self._on_failure, self._failing = on_failure, False
        self._newest: Saved | None = None
        self._written: Saved | None = None
        self._wake, self._writing = threading.Event(), threading.Lock()
        self._thread: threading.Thread | None = None

    def offer(self, saved: Saved) -> None:
        self._newest = saved
        self._wake.set()
        if not self._thread:
            self._thread = threading.Thread(target=self._follow, name="saver", daemon=True)
            self._thread.start()

    def flush(self) -> None:
        """Write what is waiting now, but do not wait long for a disk that hangs."""
        writer = threading.Thread(target=self._write, daemon=True)
        writer.start()
        writer.join(0.5)

    def _follow(self) -> None:
        while self._wake.wait():
            time.sleep(_PAUSE)
            self._wake.clear()
            self._write()

    def _write(self) -> None:
        with self._writing:
            if (saved := self._newest) is self._written or not saved:
                return
            try:
                save(saved)
            except InputError as error:
                if not self._failing:
                    self._on_failure(f"The state is not being saved: {error}.")
                self._failing = True
            else:
                self._written, self._failing = saved, False
