"""The whole screen as text. `GAPSOL_UPDATE_SNAPSHOTS=1 pytest tests/explorer` writes the files again."""

import os
import re
from pathlib import Path

from gapsol_tui.explorer.pane import Pane
from gapsol_tui.explorer.shell.keymap import action_name, table_name
from gapsol_tui.toolkit.keys import key_names

SIZES = [(80, 24), (120, 36), (200, 55)]


def steady(screen):
    """Hide the error estimates, and how many digits of ε, l and r are known."""
    pattern = (
        r"(?<=error )\S+|(?<=proved to )\S+|(?:(?<=[lr] = )|(?<=[lr]=)|(?<=ε ))(-?\d\.\d{7})\d*(e-\d+) *"
    )
    return (
        re.sub(pattern, lambda found: f"{found[1] or ''}…{found[2] or ''}".ljust(len(found[0])), screen)
        + "\n"
    )


async def test_the_screen_at_three_sizes(explore, until):
    async with explore(4, -10, (2, -1), background=True) as user:
        await user.press("[")
        await until(lambda: len(re.findall(r"stable(?!…)|osc\.", user.read(user.workspace.strips))) == 9)
        await until(lambda: "proved" in user.heading())
        for width, height in SIZES:
            await user.pilot.resize_terminal(width, height)
            await user.settle()
            path = Path(__file__).with_name("snapshots") / f"{width}x{height}.txt"
            if os.getenv("GAPSOL_UPDATE_SNAPSHOTS"):
                path.write_text(steady(user.read()), encoding="utf-8")
            assert steady(user.read()) == path.read_text(encoding="utf-8")


async def test_the_table_of_keys(explore):
    async with explore(settled=False) as user:
        groups = user.app.groups()
    path = Path(__file__).parents[2] / "docs" / "keys.md"
    text = path.read_text(encoding="utf-8").partition("\n## ")[0]
    first = {}
    for group in groups:
        assert table_name(group) == group.title.lower().replace(" ", "-")
        text += f"\n## {group.title}\n\n"
        repeated = {}
        for binding in group.bindings:
            own = "†" * (isinstance(group.owner, Pane) and binding in group.owner.KEYS)
            known = "" if own and group.owner.typing else f" (`{action_name(binding)}`)"
            keys = " ".join(f"`{name}`" for name in key_names(binding))
            line = f"- {keys}{own}: {binding.tooltip}{known}\n"
            if first.setdefault(line, group.title) == group.title:
                text += line
            else:
                repeated.setdefault(first[line], []).append(keys.split()[0])
        text += "".join(f"- {' '.join(keys)}: as in {title}\n" for title, keys in repeated.items())
    if os.getenv("GAPSOL_UPDATE_SNAPSHOTS"):
        path.write_text(text, encoding="utf-8")
    assert path.read_text(encoding="utf-8") == text
