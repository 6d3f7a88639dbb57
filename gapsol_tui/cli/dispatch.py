"""From a command line to the command that it names.

The command is always the first word. With argparse's subparsers, `gapsol --omega 4 solve` would be accepted,
and would quietly solve at the default ω.
"""

from difflib import get_close_matches

from gapsol_tui.cli import streams
from gapsol_tui.cli.commands import COMMANDS, DEFAULT
from gapsol_tui.cli.parser import Parser
from solver.errors import InputError
from solver.parsing import plain_minus, quoted

_BY_NAME = {command.name: command for command in COMMANDS}


def dispatch(words: list[str]) -> int:
    """Parse the words, run their command and return its exit status."""
    named = bool(words) and words[0] in _BY_NAME
    command = _BY_NAME[words[0]] if named else DEFAULT
    parser = Parser(command) if named else Parser(command, COMMANDS)
    try:
        arguments, strays = parser.parse_known_args(parser.attached(words[1:] if named else words))
    except SystemExit:  # --help or --version has answered
        streams.write(())
        return 0
    if strays:
        raise InputError(_complaint(strays, words, parser))
    return command.run(arguments)


def _complaint(strays: list[str], words: list[str], parser: Parser) -> str:
    """Why the first word that was not understood is wrong, and what was probably meant."""
    stray = strays[0]
    if words[0] not in _BY_NAME and (late := [word for word in strays if word in _BY_NAME]):
        return f"the command comes first: write `gapsol {late[0]}`, then the options"
    flag = plain_minus(stray).partition("=")[0]
    if flag.startswith("-") and flag.lstrip("-")[:1].isalpha():
        return _unknown_flag(stray.partition("=")[0], parser)
    if stray == words[0]:
        return f"there is no command {quoted(stray)}: use {', '.join(_BY_NAME)}, or none for the explorer"
    return (
        f"{quoted(stray)} follows no option: put a value with spaces or braces in quotes, "
        f'like --code "1 -1", or see `{parser.prog} --help`'
    )


def _unknown_flag(flag: str, parser: Parser) -> str:
    for command in COMMANDS:
        if flag in Parser(command).flags:
            return f"{flag} is not an option of `{parser.prog}`: use `{command.invocation}`"
    by_letters = {known.lstrip("-").lower(): known for known in parser.flags}
    letters = plain_minus(flag).lstrip("-").lower()
    completions = sorted((known for known in by_letters if known.startswith(letters)), key=len)
    close = completions or get_close_matches(letters, by_letters)
    remedy = f"did you mean {by_letters[close[0]]}?" if close else f"see `{parser.prog} --help`"
    return f"there is no option {quoted(flag)}: {remedy}"
