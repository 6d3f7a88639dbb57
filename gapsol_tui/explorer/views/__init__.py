"""The views of the main pane. To add one, write a subclass of `View` and list it here."""

from gapsol_tui.explorer.views.soliton import SolitonView
from gapsol_tui.explorer.views.view import View

VIEWS: tuple[type[View], ...] = (SolitonView,)
