"""argparse, with one-line errors and values that may start with a minus."""

import re
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Sequence
from typing import NoReturn

from gapsol_tui import __version__
from gapsol_tui.plots.markers import MARKERS
from gapsol_tui.registry import COMMANDS, EXPLORER, Feature
from solver.errors import InputError

_FLAG_LIKE = re.compile(r"--|--[A-Za-z].*|-[A-Za-z](?![A-Za-z]).*", re.DOTALL)
"""`--json`, `-M` and `-M3` are flags; `-3e0`, `-1,2` and `-inf` are values."""


class Parser(ArgumentParser):
    """The parser of one command. It takes no abbreviated flags: a later flag would make them ambiguous."""

    def __init__(self, command: Feature) -> None:
        commands = list(COMMANDS.values()) if command is EXPLORER else []
        invocation = "gapsol" if commands else f"gapsol {command.name}"
        description = [f"{command.summary[0].upper()}{command.summary[1:]}."]
        if commands:
            description += ["", "commands (each has its own --help; with none, the explorer opens):"]
            description += [f"  {other.name:<12} {other.summary}" for other in commands]
        examples = [f"  {invocation} {example}".rstrip() for example in command.load("options", "EXAMPLES")]
        super().__init__(
            prog=invocation,
            usage="%(prog)s [COMMAND] [options]" if commands else None,
            description="\n".join(description),
            epilog="\n".join(["examples:", *examples]),
            formatter_class=RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        self.add_argument("--version", action="version", version=f"gapsol {__version__}")
        command.load("options", "add_options")(self)
        add = self.add_argument_group("the terminal").add_argument
        add("--marker", choices=MARKERS, help="what plots are made of (default: braille in a UTF-8 locale)")
        add("--ascii", action="store_const", dest="marker", const="ascii", help="write nothing but ASCII")

    @property
    def flags(self) -> list[str]:
        """Every flag of this command."""
        return list(self._option_string_actions)

    def attached(self, words: Sequence[str]) -> list[str]:
        """The words with each value tied to its flag by `=`: argparse would take a bare -1,2 for a flag."""
        result: list[str] = []
        for word in words:
            action = self._option_string_actions.get(result[-1]) if result else None
            if action and action.nargs is None and word.startswith("-") and not _FLAG_LIKE.fullmatch(word):
                result[-1] += f"={word}"
            elif f"-{word.partition('=')[0]}" in self.flags:
                # Left alone, -omega would mean -o mega.
                raise InputError(f"write -{word.partition('=')[0]} with two hyphens")
            else:
                result.append(word)
        return result

    def error(self, message: str) -> NoReturn:
        message = re.sub(r"argument (\S+): expected one argument", r"\1 needs a value", message)
        message = re.sub(r"argument (\S+): ignored explicit argument.*", r"\1 takes no value", message)
        raise InputError(f"{message}: see `{self.prog} --help`")
