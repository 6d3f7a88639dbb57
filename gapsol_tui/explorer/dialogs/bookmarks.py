"""The list of bookmarks."""

from functools import partial
from pathlib import Path

from textual.binding import Binding

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import Place
from gapsol_tui.toolkit.picker import Choice, Picker


class BookmarkList(Picker):
    KEYS = (*Picker.KEYS, Binding("delete", "remove", "remove"))

    def __init__(self, session: Session, found: dict[Path, Place | str]) -> None:
        super().__init__("Bookmarks", ())
        self.session = session
        self._paths = {self._choice(path, place): path for path, place in found.items()}
        self.choices = list(self._paths)
        self.narrow()

    def _choice(self, path: Path, place: Place | str) -> Choice:
        if isinstance(place, str):
            complaint = f"Cannot open {str(path)!r}: {place}."
            return Choice(path.name, place, partial(self.app.notify, complaint, severity="warning"))
        opening = partial(self.session.view, place.problem, front=place.front)
        return Choice(wording.title(place.problem), place.front, opening)

    def action_remove(self) -> None:
        if choice := self.chosen:
            try:
                self._paths[choice].unlink(missing_ok=True)
            except OSError as error:
                self.app.notify(f"Cannot remove the bookmark: {error.strerror}.", severity="warning")
            else:
                self.choices.remove(choice)
                self.narrow()
