"""The options of `gapsol prove`."""

import re
from argparse import ArgumentParser, Namespace

from gapsol_tui.cli import options
from solver.errors import InputError
from solver.model import TERMS

EXAMPLES = (
    "--omega 4 -A -10 --code 2,-1",
    "--code 1,0,-1 --json",
    "--code 1,0 --periodic",
    "--all-codes --complete --omega 1 -A -3",
    "--all-codes --omega 0.95:1.05 -A -3",
    "--code 1,-1 --unstable",
    "--code 1 -o proof.json",
    "--check proof.json",
)
_ALWAYS = ("--json", "--latex", "--ascii", "--marker")
_EQUATION = ("--omega", "-A", "--mu", "--V0", *(term.flag for term in TERMS))


def add_options(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    options.add_backgrounds(parser)
    add = parser.add_argument_group(
        "more to prove", "--omega and -A may be intervals, like 0.95:1.05, for one code or for all."
    ).add_argument
    add("--unstable", action="store_true", help="prove that the soliton has a real eigenvalue λ > 0")
    add("--jobs", metavar="N", help="share the boxes of an interval among so many processes (default: 1)")
    add = parser.add_argument_group("instead of one state").add_argument
    add("--all-codes", action="store_true", help="prove that every code has a solution at these parameters")
    add("--complete", action="store_true", help="with it: prove that there is no other bounded solution")
    # The default is written out, since its module would make --help and --check load NumPy.
    add("--max-words", metavar="N", help="with it: give up if more words are needed (default: 3000)")
    add(
        "--largest",
        metavar="N",
        help="with it: only the symbols up to ±N (default: L, or L + 1 with attraction)",
    )
    add("--check", metavar="FILE", help="verify a saved certificate again, without the solver")
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object instead of text")
    add("--latex", action="store_true", help="print only the theorem, in LaTeX")
    add("-o", dest="output", metavar="FILE", help="also save the certificate (.json)")
    add("--force", action="store_true", help="overwrite FILE without asking")


def intervals(arguments: Namespace) -> dict[str, str]:
    """The text of those that were given."""
    if any(":" in (text or "") for text in (arguments.mu, arguments.V0)):
        raise InputError("give an interval with --omega and -A, not with --mu and --V0")
    return {name: text for name in ("omega", "A") if ":" in (text := getattr(arguments, name) or "")}


def refuse_idle_flags(arguments: Namespace) -> None:
    """A flag that was passed over, even at its default value, could be taken for a part of the claim."""
    typed = [found[0] for word in arguments.words if (found := re.match(r"--[\w-]+|-[AMKo]", word))]
    saved = {*_ALWAYS, *_EQUATION, "-o", "--force", "--jobs"}
    if arguments.json and arguments.latex:
        raise InputError("--json has the LaTeX under the key latex: leave --latex out")
    if arguments.check is not None:
        mode, allowed, reason = "--check", {*_ALWAYS, "--jobs"}, "the certificate alone says what is claimed"
    elif "--jobs" in typed and not intervals(arguments):
        raise InputError("--jobs shares the boxes of an interval, like --omega 0:1.5: leave it out here")
    elif arguments.complete and (intervals(arguments) or not arguments.all_codes):
        raise InputError("--complete needs --all-codes, and one value each of ω and A")
    elif arguments.all_codes:
        mode, allowed, reason = (
            "--all-codes",
            {*saved, "--max-words", "--largest", "--complete"},
            "that takes only an equation",
        )
    elif limits := [flag for flag in typed if flag in ("--max-words", "--largest")]:
        raise InputError(f"{limits[0]} limits the proof of all codes: give --all-codes too")
    elif intervals(arguments):
        mode, allowed, reason = "an interval", {*saved, "--code"}, "that proves only that a soliton exists"
    else:
        return
    for flag in typed:
        if flag != mode and flag not in allowed:
            raise InputError(f"{flag} does not go with {mode} ({reason}): leave it out")
