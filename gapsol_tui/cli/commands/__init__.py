"""The commands, one a file: each module here defines its `COMMAND`."""

from importlib import import_module

from gapsol_tui.cli.command import Command

NAMES = (
    "solve",
    "bands",
    "islands",
    "identify",
    "codes",
    "gallery",
    "branch",
    "stability",
    "evolve",
    "sweep",
)
"""In the order of the help."""


def named(name: str | None) -> Command:
    """Its module is imported only now. With no name, it is the explorer."""
    found: Command = import_module(f"{__name__}.{name or 'explore'}").COMMAND
    return found
