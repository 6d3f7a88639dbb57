"""The views of the main pane. The one titled Soliton is `SolitonView` in `soliton.py`, and so on."""

from importlib import import_module

from gapsol_tui.explorer.views.view import View

TITLES = ("Soliton", "Islands", "Bands", "Gallery", "States", "Branch", "Stability", "Evolve", "Sweep")
"""In the order of their keys."""


def view_class(title: str) -> type[View]:
    """Its module is imported only now, so that the first frame waits for one view alone."""
    found: type[View] = getattr(import_module(f"{__name__}.{title.lower()}"), f"{title}View")
    return found
