"""What the explorer writes to a real terminal, and what it makes of a real one's input."""

import math
import re

import pytest

from gapsol_tui.toolkit.terminal import Sieve
from tests.terminal.pty_user import DOWN, GAPSOL, PtyUser

SOLVED = "3.94633"


def attributes(user):
    return {part for found in re.findall(rb"\x1b\[([\d;]+)m", user.output) for part in found.split(b";")}


def test_a_plain_locale_gets_only_ascii_in_every_view_and_no_colour_means_none():
    variables = {"LC_ALL": "C", "GAPSOL_MARKER": None, "NO_COLOR": "1"}
    with PtyUser([*GAPSOL, "--no-mouse"], (80, 24), **variables) as user:
        user.until(SOLVED)
        for key, sign in zip(
            "2345678?",
            [
                "islands",
                "band",
                "page 1",
                "periodic (1)",
                "norm against",
                "Re lambda",
                "deviation",
                "Help",
            ],
            strict=True,
        ):
            user.send(key)
            user.until(sign)
        user.send("qq")
        assert user.status() == 0 and user.echoes
        assert user.output.isascii() and b"\\u" not in user.output
        assert attributes(user) <= {b"0", b"1", b"2", b"7", b"22"}
        assert b"\x1b[?1000h" not in user.output


def test_sixteen_colours_leave_the_background_alone_and_a_light_one_gets_darker_ink():
    with PtyUser(GAPSOL, TERM="xterm") as user:
        user.until(SOLVED)
        assert b"36" in attributes(user)
        assert not attributes(user) & {b"38", b"48", b"30", b"37", b"97", *(b"4%d" % k for k in range(8))}
    with PtyUser(GAPSOL) as user:
        user.until(SOLVED)
        assert b"\x1b]11;?" in user.output and b"38;5;" not in user.output
        user.send("\x1b]11;rgb:ffff/ffff/dddd\x1b\\")
        user.until(lambda _: b"38;5;25" in user.output)
        assert "code      1 " in user.text and b"\x1b[?1003h" not in user.output


@pytest.mark.parametrize(
    ("variables", "kind"),
    [({"STY": "1.pts", "TMUX": "outside"}, b"5"), ({"STY": None, "TMUX": "inside"}, b"2")],
    ids=["screen", "tmux"],
)
def test_gnu_screen_gets_no_24_bit_colours_whatever_it_has_inherited(variables, kind):
    with PtyUser([*GAPSOL, "--theme", "nord"], TERM="screen", COLORTERM="truecolor", **variables) as user:
        user.until("q quit")
        assert set(re.findall(rb"[\[;]48;([25]);", user.output)) == {kind}
        assert math.dist(bytes.fromhex(user.screen.buffer[35][0].bg), bytes.fromhex("2e3440")) < 20  # Nord's.


def test_bad_bytes_and_old_mouse_reports_are_not_keys_and_any_size_is_survived():
    with PtyUser(GAPSOL, COLUMNS="50", LINES="10") as user:
        user.until(SOLVED)
        user.send(b"\x1b[M \xe9q" + b"\x1b[M#\xc3\xa9q" + b"\xff\xfe\x80\xc3" + DOWN.encode())
        user.until("empty lattice")
        user.resize(20, 5)
        user.until("\n┏━ h-strips ━━━━━━━┓\n")
        user.resize(200, 60)
        user.send(DOWN)
        user.until(lambda text: "code -1 at" in text and "Parameters" in text and "q quit" in text[-201:])


def test_a_files_control_characters_and_brackets_stay_text(tmp_path):
    (tmp_path / "[red]x").write_text("1 2\n2 3\n3 \x1b]0;[b]\x07\x9b\n" + "4 5\n" * 40)
    with PtyUser(GAPSOL, cwd=tmp_path) as user:
        user.until(SOLVED)
        user.send("I[red]x\r")
        user.until("line 3")
        assert "'[red]x'" in user.text and "\\x1b]0" in user.text
        assert b"\x1b]0" not in user.output and "\x9b".encode() not in user.output


@pytest.mark.parametrize("cut", range(2, 22))
def test_a_report_that_comes_in_two_pieces_is_still_taken_out(cut):
    sieve, data = Sieve(), b"\x1b]11;rgb:ff/ff/ff\x1b\\\xcf\x89"
    assert sieve.sift(data[:cut]) + sieve.sift(data[cut:]) == "ω" and sieve.light


def test_leaving_out_unchanged_rows_leaves_the_same_screen():
    with PtyUser(GAPSOL, (80, 24)) as user:
        user.until(SOLVED)
        for keys, sign in (
            ("l", "level 2"),
            ("?", "Help"),
            ("qMe", "Export"),
            ("\x1b", "h-strips"),
            ("", "unstable"),
        ):
            user.send(keys)
            user.until(sign)
        user.until(lambda text: "Export" not in text)
        user.send("M")
        user.until(SOLVED)
        user.catch_up()
        pieced = user.text
        user.screen.reset()
        user.send("R")
        user.until("q quit")
        assert user.text == pieced
