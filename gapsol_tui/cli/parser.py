"""From a command line to the command that it names.

The command is always the first word. With argparse's subparsers, `gapsol --omega 4 solve` would be accepted,
and would quietly solve at the default ω.
"""

import os
import re
from argparse import Action, ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from difflib import get_close_matches
from typing import NoReturn

from gapsol_tui.cli import options, streams
from gapsol_tui.plots.markers import MARKERS
from gapsol_tui.registry import COMMANDS, EXPLORER, Feature
from gapsol_tui.text.naming import check_gap_in_mu
from solver import __version__
from solver.errors import BandError, InputError
from solver.numbers import plain_minus, quoted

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
            if action and action.nargs is None and self._is_negative_value(word, action):
                result[-1] += f"={word}"
            elif word.startswith("-") and f"-{word.partition('=')[0]}" in self.flags:
                # Left alone, -omega would mean -o mega.
                raise InputError(f"write -{word.partition('=')[0]} with two hyphens")
            else:
                result.append(word)
        return result

    def _is_negative_value(self, word: str, action: Action) -> bool:
        """A formula may begin as a flag does: -A cos 2x."""
        if action.metavar == "FORMULA" and not word.startswith("--"):
            return word.startswith("-") and word not in self.flags
        return word.startswith("-") and not _FLAG_LIKE.fullmatch(word)

    def error(self, message: str) -> NoReturn:
        message = re.sub(r"argument (\S+): expected one argument", r"\1 needs a value", message)
        message = re.sub(r"argument (\S+): ignored explicit argument.*", r"\1 takes no value", message)
        raise InputError(f"{message}: see `{self.prog} --help`")


def dispatch(words: list[str]) -> int:
    """Parse the words, run their command and return its exit status."""
    if "--ascii" in words:  # The help and the parser's complaints come before its result.
        streams.use_marker("ascii")
    command = COMMANDS.get(words[0], EXPLORER) if words else EXPLORER
    parser = Parser(command)
    try:
        arguments, strays = parser.parse_known_args(
            parser.attached(words if command is EXPLORER else words[1:])
        )
    except SystemExit:  # --help or --version has answered
        streams.write(())
        return 0
    arguments.words = words
    if arguments.marker:
        streams.use_marker(arguments.marker)
    if strays:
        raise InputError(_complaint(strays, words, parser))
    if re.fullmatch(r"\s*[-+]?0*[1-9]\d*\s*", os.environ.get("NUMBA_DISABLE_JIT", "")):
        raise InputError(
            "NUMBA_DISABLE_JIT is set, and the integrator exists only as compiled code: "
            "run `unset NUMBA_DISABLE_JIT`"
        )
    try:
        return int(command.load("command", "run")(arguments))
    except BandError as error:
        raise _in_the_users_form(error, arguments) from None


def _in_the_users_form(error: BandError, arguments: Namespace) -> BandError:
    """The solver speaks of ω and A, which someone who gave μ or V₀ has never seen."""
    if not options.depth_given(arguments):
        return error
    try:
        equation = options.equation(arguments)
        # A command may have solved at other parameters than those of these options.
        if str(error).startswith((f"ω = {equation.omega} ", f"with A = {equation.A} ")):
            check_gap_in_mu(equation)
    except BandError as translated:
        return translated
    except InputError:
        pass
    return BandError(f"{error} (ω = μ − V₀/2, A = −V₀/2)", error.field)


def _complaint(strays: list[str], words: list[str], parser: Parser) -> str:
    """Why the first word that was not understood is wrong, and what was probably meant."""
    stray = strays[0]
    if words[0] not in COMMANDS and (late := [word for word in strays if word in COMMANDS]):
        return f"the command comes first: write `gapsol {late[0]}`, then the options"
    flag = plain_minus(stray).partition("=")[0]
    if flag.startswith("-") and flag.lstrip("-")[:1].isalpha():
        return _unknown_flag(stray.partition("=")[0], parser)
    if stray == words[0]:
        return f"there is no command {quoted(stray)}: use {', '.join(COMMANDS)}, or none for the explorer"
    return (
        f"{quoted(stray)} follows no option: put a value with spaces or braces in quotes, "
        f'like --code "1 -1", or see `{parser.prog} --help`'
    )


def _unknown_flag(flag: str, parser: Parser) -> str:
    for other in map(Parser, COMMANDS.values()):
        if flag in other.flags:
            return f"{flag} is not an option of `{parser.prog}`: use `{other.prog}`"
    by_letters = {known.lstrip("-").lower(): known for known in parser.flags}
    letters = plain_minus(flag).lstrip("-").lower()
    completions = sorted((known for known in by_letters if known.startswith(letters)), key=len)
    close = completions or get_close_matches(letters, by_letters)
    remedy = f"did you mean {by_letters[close[0]]}?" if close else f"see `{parser.prog} --help`"
    return f"there is no option {quoted(flag)}: {remedy}"
