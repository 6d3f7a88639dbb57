"""The keys that move among solitons, wherever the focus is: nudges, history, bookmarks and pins."""

from textual.app import App
from textual.binding import Binding

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.dialogs.bookmarks import BookmarkList
from gapsol_tui.explorer.nudging import nudge
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import Problem
from gapsol_tui.explorer.stored.bookmarks import add_bookmark, bookmarks
from gapsol_tui.plots import look
from gapsol_tui.toolkit.hints import bound
from solver.errors import InputError
from solver.model import Settings


class Navigation:
    TITLE = "Moving about"
    HELP = (
        "A nudge is a round step: about a thirtieth of the gap in ω, and 0.1 or 1 in A. Near a band it takes "
        "a tenth or a hundredth of that, and it never leaves the gap. With μ and V₀ it changes those instead."
    )
    KEYS = (
        Binding("left_curly_bracket", "nudge(-1, 0)", "ω", key_display="{ }", tooltip="nudge ω down"),
        Binding("right_curly_bracket", "nudge(1, 0)", tooltip="nudge ω up"),
        Binding("a", "nudge(0, -1)", "depth", key_display="a A", tooltip="nudge A down"),
        Binding("A", "nudge(0, 1)", tooltip="nudge A up"),
        Binding("left_parenthesis,backspace", "history(-1)", "history", key_display="( )", tooltip="go back"),
        Binding("right_parenthesis", "history(1)", tooltip="go forward again"),
        Binding("B", "bookmark", "bookmark", tooltip="bookmark what is in view"),
        Binding("apostrophe", "bookmarks", tooltip="open a bookmark, or remove one"),
        Binding("P", "pin", "pin", tooltip="pin this soliton to overlay it on others, or unpin it"),
        Binding("U", "unpin", tooltip="unpin all solitons"),
    )

    def __init__(self, app: App[None], session: Session) -> None:
        self._notify, self._session = app.notify, session

    def action_nudge(self, omega: int, A: int) -> None:
        nudge(self._session, "omega" if omega else "A", omega or A)

    def action_history(self, step: int) -> None:
        if not self._session.retrace(step):
            self._notify(f"There is nothing further {'back' if step < 0 else 'forward'}.")

    def action_bookmark(self) -> None:
        place = self._session.state.place
        try:
            add_bookmark(place)
        except InputError as error:
            self._notify(f"The bookmark was not saved: {error}.", severity="warning")
        else:
            key = bound("'")
            self._notify(f"Bookmarked {wording.title(place.problem)}. Press {key} to list the bookmarks.")

    def action_bookmarks(self) -> None:
        if found := bookmarks():
            self._session.focus.open(BookmarkList(self._session, found))
        else:
            self._notify(f"There are no bookmarks yet. Press {bound('B')} to make one.")

    def action_pin(self) -> None:
        state = self._session.state
        pin = Problem(state.problem.equation, state.problem.code, Settings())
        if pin in state.pins:
            self._session.pin(tuple(other for other in state.pins if other != pin))
        elif not pin.code or state.failure:
            self._notify("There is no soliton here to pin.")
        elif len(state.pins) == len(look.OVERLAYS):
            self._notify(f"{len(state.pins)} pins are the most. Press {bound('U')} to unpin them all.")
        else:
            self._session.pin((*state.pins, pin))

    def action_unpin(self) -> None:
        self._session.pin(())
