"""Starting a sweep from the explorer: the form, and the process that runs its command."""

import os
import shlex
from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path

from rich.text import Text

from gapsol_tui.explorer.exporter import Export
from gapsol_tui.features.sweep.plot import axis_label
from gapsol_tui.plots import figures, look
from gapsol_tui.text.arguments import equation_arguments
from gapsol_tui.toolkit.form import Form
from gapsol_tui.toolkit.hints import spelt
from solver.errors import InputError
from solver.model import MAX_SYMBOLS, Equation
from solver.numbers import parse_range, parse_whole
from solver.runtime import cpu_count
from solver.sweep import opened, read_lines

_INTRO = (
    "It solves one code of each class, of up to so many symbols. ω and the lattice's numbers may be ranges "
    "START:STOP:COUNT, and the cell FIRST:LAST. "
    "A sweep's file that exists keeps its lines, and gets only those it lacks. "
    "More takes other flags, like --prove --digits 20, or --code 1,-1 if symbols is empty."
)
_MOST_JOBS = 4
"""Unasked, a shared machine is not filled."""


class Launcher:
    """One sweep at a time. `follow` is given its file, and `changed` is called for each new `status`."""

    def __init__(self, follow: Callable[[str], object], changed: Callable[[], object]) -> None:
        self._follow, self._changed = follow, changed
        self.running: Export | None = None
        self.file, self.status = "", Text()
        self._unfinished: tuple[Equation, dict[str, str]] | None = None

    def form(self, equation: Equation) -> Form:
        """It is filled in as last time, if that sweep did not finish and the equation is the same."""
        same = self._unfinished and self._unfinished[0] == equation
        texts = self._unfinished[1] if self._unfinished and same else _first_texts(equation)
        return _SweepForm(equation, texts, partial(self._begin, equation))

    def stop(self) -> None:
        if self.running:
            self.running.cancel()
            self.running, self.status = (
                None,
                Text(spelt("Stopped. The lines are kept, and ‹N› goes on."), look.WARNING),
            )

    def _begin(self, equation: Equation, arguments: list[str], file: str, texts: dict[str, str]) -> None:
        self.file, self._unfinished = file, (equation, texts)
        self.running = Export(arguments, self._tell, self._end)
        self._follow(file)
        self._tell("starting")

    def _tell(self, progress: str) -> None:
        self.status = Text(f"Sweeping: {progress}  ({spelt('‹x›')} stops)", look.WARNING)
        self._changed()

    def _end(self, complaint: str | None) -> None:
        self.running, self.status = None, Text(f"{look.WRONG} {complaint}", look.BAD) if complaint else Text()
        self._unfinished = self._unfinished if complaint else None
        self._changed()


def _first_texts(equation: Equation) -> dict[str, str]:
    """The form's fields, with the name of a file that does not exist."""
    name = next(name for k in count(1) if not os.path.lexists(name := f"sweep{k}.jsonl"))
    return {
        "ω": repr(equation.omega),
        **({"A": repr(equation.A)} if equation.uses_A else {}),
        **{f"set {name}": repr(value) for name, value in equation.parameters},
        **({} if equation.alike else {"at": str(equation.first_cell)}),
        "symbols": "2" if equation.attracts else "3",
        "stability": "yes",
        "jobs": str(min(cpu_count(), _MOST_JOBS)),
        "file": name,
        "more": "",
    }


class _SweepForm(Form):
    """`begin` gets the command's arguments, the file and the fields, once they can be read."""

    def __init__(
        self,
        equation: Equation,
        texts: dict[str, str],
        begin: Callable[[list[str], str, dict[str, str]], object],
    ) -> None:
        super().__init__("Run a sweep", Text(_INTRO), **texts)
        self._equation, self._begin = equation, begin

    def action_submit(self) -> None:
        texts = {name: text.strip() for name, text in self.fields.texts.items()}
        try:
            arguments = [*_cases(texts, self._equation), "-o", file := _checked(self.file)]
        except InputError as error:
            self.refuse(str(error))
        else:
            self.action_close()
            self._begin(arguments, file, texts)


def _cases(texts: dict[str, str], equation: Equation) -> list[str]:
    ranges = {"omega": texts["ω"]} | ({"A": texts["A"]} if equation.uses_A else {})
    parameters = {name: texts[f"set {name}"] for name, _ in equation.parameters}
    read = {name: parse_range(text, name, axis_label(name)) for name, text in (ranges | parameters).items()}
    for end in "start", "stop":
        equation.at(**{name: getattr(each, end) for name, each in read.items()})
    if parameters:
        ranges["parameters"] = ",".join(f"{name}={text}" for name, text in parameters.items())
    ranges |= {"first_cell": texts["at"]} if "at" in texts else {}
    try:
        more = shlex.split(texts["more"])
    except ValueError:
        raise InputError("more has an open quote, or ends in a backslash") from None
    if texts["symbols"] or not more:
        more += ["--max-length", str(parse_whole(texts["symbols"], "symbols", 1, MAX_SYMBOLS))]
    jobs = parse_whole(texts["jobs"], "jobs", 1, 1024)
    if (judged := texts["stability"].lower()) not in ("yes", "y", "no", "n"):
        raise InputError("stability must be yes or no")
    return [
        *("sweep", *equation_arguments(equation, **ranges), "--jobs", str(jobs), *more),
        *(["--stability"] if judged.startswith("y") else []),
    ]


def _checked(name: str) -> str:
    path = Path(name)
    if not name or path.suffix.lower() in (".csv", ".dat", ".mat", ".npz", *figures.SUFFIXES):
        raise InputError("a sweep needs a file for its lines: name a .jsonl file")
    if os.path.lexists(name):
        with opened(path) as file:
            next(read_lines(file), None)
    elif not os.path.isdir(path.parent):
        raise InputError(f"there is no folder {str(path.parent)!r}")
    return os.path.abspath(name)
