import random

import pyte

from gapsol_tui.toolkit.escapes import shortened


def shown(update):
    pyte.Stream(screen := pyte.Screen(80, 20)).feed(update)
    cells = [screen.buffer[y][x] for y in range(20) for x in range(80)]
    return [cell._replace(fg="") if cell.data == " " and not cell.reverse else cell for cell in cells]


def test_a_shortened_update_draws_the_same():
    pick, update = random.Random(1).choice, ""
    for row in range(1, 21):
        update += f"\x1b[{row};1H"
        for _ in range(25):
            effect = pick(["", "", "", "1;", "7;", "1;7;"])
            fore, back = pick(["39", "36", "90", "38;5;1", "38;2;1;7;49"]), pick(["", ";49", ";48;2;38;2;1"])
            update += f"\x1b[{effect}{fore}{back}m{pick(['ab', ' ', 'ψ'])}\x1b[0m" + pick(["", "", "", "x"])
    assert shown(shortened(update) + "end") == shown(update + "end")
    assert len(shortened(update)) < len(update)
