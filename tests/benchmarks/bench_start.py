"""The first run, with nothing in the cache."""

import os
import subprocess
import sys
import tempfile

from tests.benchmarks.measure import Row, side_by_side


def python(*words, **environment):
    subprocess.run([sys.executable, *words], env=os.environ | environment, capture_output=True, check=True)


def first_solve():
    with tempfile.TemporaryDirectory() as cache:
        python("-m", "gapsol_tui", "solve", GAPSOL_CACHE=cache)


def rows():
    ours, theirs = side_by_side(first_solve, lambda: python("-c", "import numba, scipy.linalg"), rounds=5)
    yield Row("`gapsol solve` with an empty cache", ours, "`import numba, scipy.linalg`", theirs, 12)
