"""The views of the main pane: the subclasses of `View` in the modules here, by their `ORDER`."""

import pkgutil
from importlib import import_module

from gapsol_tui.explorer.views.view import View

for _module in pkgutil.iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")

VIEWS: tuple[type[View], ...] = tuple(sorted(View.__subclasses__(), key=lambda view: view.ORDER))
