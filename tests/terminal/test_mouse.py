"""The mouse as a terminal reports it, with the button held for 0.1 s, and with press and release together."""

import pytest

from tests.terminal.pty_user import GAPSOL, PtyUser

DRAG, WHEEL_UP, WHEEL_DOWN, RIGHT_BUTTON = 32, 64, 65, 2


def report(button, x, y, end="M"):
    return f"\x1b[<{button};{x + 1};{y + 1}{end}"


class Hand(PtyUser):
    hold = 0

    def gesture(self, *reports):
        for piece in reports if self.hold else ["".join(reports)]:
            self.send(piece)
            self.listen(self.hold)

    def click(self, text, along=0, then="", button=0):
        x, y = self.place(text)
        self.gesture(report(button, x + along, y), report(button, x + along, y, "m") + then)

    def drag(self, start, end):
        self.gesture(report(0, *start), report(DRAG, *end), report(0, *end, "m"))

    def wheel(self, text, button, turns=1):
        self.send(report(button, *self.place(text)) * turns)

    def until_gone(self, text):
        self.until(lambda screen: text not in screen)


@pytest.fixture(params=["held", "together"])
def user(request, tmp_path):
    """One of the two has no colour, since Textual's lists find their rows by the style under the pointer."""
    held = request.param == "held"
    with Hand(GAPSOL, cwd=tmp_path, NO_COLOR=None if held else "1") as hand:
        hand.hold = 0.1 * held
        hand.until("3.94633")
        yield hand


def test_dialogs_panes_and_plots(user, tmp_path):
    for part in forms, lists, panes, plots:
        part(user)
    assert (tmp_path / "my-sol.sh").read_text().startswith("#!/bin/sh")
    user.send(b"\x1b[M \x22\x21\x1b[M#\x22\x21")  # A report of the old kind, on the first tab.
    user.until("▶1 Soliton")
    user.catch_up()  # The footer may be drawn after the tabs.
    user.click("q quit")
    assert user.status() == 0


def forms(user):
    user.click("e export")
    user.click("soliton.csv", then="my-")
    x, y = user.place("my-soliton.csv")
    user.drag((x + 6, y), (119, y + 9))
    user.send(".sh")
    user.until("my-sol.sh ")
    user.click("1 Soliton")  # Outside, but there is text to lose.
    user.click("enter go")
    user.click("Saved 'my-sol.sh'")
    user.until("e export")
    user.send("I")
    user.click("  columns", then="1,3")
    user.until("▶ columns    1,3")
    user.wheel("Identify a profile", WHEEL_UP)
    user.until("▶ file")
    user.click("esc close")
    user.until_gone("Identify a profile")


def lists(user):
    user.click("? help")
    user.until("esc close")
    user.click("Help", button=RIGHT_BUTTON)
    user.click("Help")
    user.send("\t\t")
    user.until("Everywhere")
    user.wheel("Help", WHEEL_DOWN, 200)
    user.until("100%")
    user.gesture(report(0, 2, 16), report(0, 2, 16, "m"))  # Not for the row of the tree that is behind.
    user.until("e export")
    assert "code 1 at" in user.text
    user.click(": commands")
    user.wheel("▶ export", WHEEL_DOWN)
    user.until("▶ Parameters: type a code")
    user.click("▶ Parameters: type a code")
    user.until("▶ code")
    user.click("esc cancel")
    user.click(": commands", then="show the")
    user.click("show the Bands view", 40)
    user.until("▶3 Bands")
    user.click("4 Gallery")
    user.click("1,0,1")
    user.click("▶1,0,1", 1)
    user.until("code 1,0,1 at")
    user.click("1 Soliton")


def panes(user):
    user.click("code      1,0,1", then="1\r")
    user.until("code 1 at")
    user.click("more…")
    user.click("○ μ")
    user.until("● μ")
    user.click("○ ω")
    user.until("● ω")
    user.click("└ -1", 3)  # The fields above fold, and the tree moves up.
    user.until("code -1 at")
    user.click("↑↓ strip")
    user.until("empty lattice")
    user.wheel("h-strips", WHEEL_UP)
    user.until("code 1 at")
    user.click(" 1 0 0 0 ")
    user.until("level 4 of")
    user.wheel("Brackets", WHEEL_UP, 3)
    user.until("level 1 of")


def plots(user):
    user.click("1 Soliton")
    user.wheel("1 Soliton", WHEEL_DOWN)
    user.until("▶2 Islands")
    user.click("1 Soliton")
    user.until("orbits from l and r")  # The islands have an axis too, in another place.
    user.catch_up()
    x, y = user.place("  0┤")
    user.click("  0┤", 6)
    user.until("x = -")
    user.gesture(report(0, x + 6, y), report(DRAG, x + 60, y), report(DRAG, 3, 0), report(0, 3, 0, "m"))
    user.until(lambda text: "x = " in text and "x = -" not in text)
    user.wheel("  0┤", WHEEL_UP, 3)
    user.until_gone("-π")
    user.click("3 Bands")
    user.click("-10┤", 20)
    user.until("A = -10 ")
