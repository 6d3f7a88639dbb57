"""The options of `gapsol`."""

from argparse import ArgumentParser

from gapsol_tui.cli import options

EXAMPLES = ("", "--omega 4 -A -10 --code 2,-1", "--resume", "solve --code 1,0,-1 --json")


def add_options(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    options.add_backgrounds(parser)
    add = parser.add_argument_group("the explorer").add_argument
    add("--resume", action="store_true", help="return to where it last was, as after a dropped link")
    add("--sweep", metavar="FILE", help="open the file of a sweep")
    add("--no-mouse", action="store_true", help="leave the mouse to the terminal, for selecting text")
    add("--theme", metavar="NAME", help="terminal (the default), or one of Textual's, like nord")
    add("--background", choices=("dark", "light"), help="the terminal's (default: what it says)")
