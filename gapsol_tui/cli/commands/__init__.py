"""The commands, one a file. To add one, define its `COMMAND` and list it here."""

from gapsol_tui.cli.commands import explore, solve

DEFAULT = explore.COMMAND
COMMANDS = (solve.COMMAND,)
