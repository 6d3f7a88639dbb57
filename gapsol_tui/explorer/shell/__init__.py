"""The app, which puts the panes together and hands out the keys."""

import gc
import os
from dataclasses import replace
from typing import TYPE_CHECKING

from solver.errors import InputError

if TYPE_CHECKING:
    from gapsol_tui.explorer.stored.saved import Saved


def _in_gnu_screen() -> bool:
    """tmux may call itself `screen` too."""
    return bool(os.getenv("STY")) or (os.getenv("TERM", "").startswith("screen") and not os.getenv("TMUX"))


def run(
    start: "Saved",
    *,
    keep: bool,
    marker: str,
    marker_given: bool,
    theme: str | None,
    background: str | None,
    mouse: bool,
) -> int:
    """Open the explorer, and return the exit status. With `keep`, the start is saved before it changes.

    What was given as a flag wins over `config.toml`.
    """
    from gapsol_tui.explorer.worker.link import Link

    gc.disable()  # Until the first frame: what is made before it is kept, so looking for garbage is waste.
    os.environ.setdefault("TEXTUAL_FPS", "120")  # Nothing is animated, so this only shortens a key's wait.
    if _in_gnu_screen() and os.getenv("COLORTERM", "").strip().lower() in ("truecolor", "24bit"):
        # That describes the terminal outside. Screen itself reads a 24-bit colour as several other codes.
        os.environ.setdefault("TEXTUAL_COLOR_SYSTEM", "256")
    # The worker loads its kernels while this process loads Textual.
    with Link() as link:
        from gapsol_tui.explorer.shell.app import Explorer
        from gapsol_tui.explorer.stored.config import config_path, read_config, unknown
        from gapsol_tui.toolkit.display import Display
        from gapsol_tui.toolkit.signals import prompt_exit
        from gapsol_tui.toolkit.themes import TERMINAL, THEMES

        if theme is not None and theme not in THEMES:
            raise InputError(unknown("theme", theme, THEMES))
        config = read_config(config_path())
        theme = theme or (TERMINAL if background else config.theme or TERMINAL)
        marker = marker if marker_given else config.marker or marker
        light = background == "light" if background else os.getenv("COLORFGBG", "").endswith((";7", ";15"))
        app = Explorer(
            start, link, Display(marker, light, not os.getenv("NO_COLOR"), theme), not background, config
        )
        app.look = replace(app.look, only_256=app.console.color_system == "256")
        gc.freeze()
        if keep:
            app.saver.offer(start)
        with prompt_exit(lambda status: app.from_afar(lambda: app.exit(return_code=status)), app.saver.flush):
            app.run(mouse=mouse)
    return app.return_code or 0
