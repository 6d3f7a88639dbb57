"""The commands, one a file: each module here defines its `COMMAND`."""

import pkgutil
from importlib import import_module

from gapsol_tui.cli.command import Command

_ALL: list[Command] = [
    import_module(f"{__name__}.{module.name}").COMMAND for module in pkgutil.iter_modules(__path__)
]
(DEFAULT,) = (command for command in _ALL if not command.name)
COMMANDS = tuple(sorted((command for command in _ALL if command.name), key=lambda command: command.order))
