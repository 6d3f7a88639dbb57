import io
import json
import shlex
import sys
from decimal import Decimal
from typing import NamedTuple

import pytest

from gapsol_tui.cli import computing, main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_float=Decimal)

    def refusal(self, status=2):
        """The message of a run that failed with this status, one line and no output."""
        assert (self.status, self.out) == (status, "")
        assert self.err.startswith("gapsol: ") and self.err.endswith("\n")
        assert self.err[:-1].isprintable()
        return self.err


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def gapsol(capsys, monkeypatch, tmp_path):
    """Runs a command line in this process, in an empty folder, with no progress however slow the machine."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setattr(computing, "QUIET_SECONDS", float("inf"))

    def run(line):
        return Outcome(main(shlex.split(line)), *capsys.readouterr())

    return run


@pytest.fixture
def terminal(monkeypatch):
    """Makes one of the standard streams a terminal, and returns it."""
    monkeypatch.setenv("TERM", "xterm")

    def attach(name, typed=""):
        monkeypatch.setattr(sys, name, Terminal(typed))
        return getattr(sys, name)

    return attach
