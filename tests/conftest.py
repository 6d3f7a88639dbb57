import gc
import os
from pkgutil import resolve_name
from tempfile import mkdtemp

import pytest
from hypothesis import settings

from solver.analyses import stability
from solver.runtime import one_blas_thread
from solver.runtime.cache import cache_folders

one_blas_thread()
# Or else each of the tests' many processes would translate all our source again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

# The same examples on every run, and no deadline: a first call may compile a kernel.
settings.register_profile("gapsol", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("gapsol")


def pytest_collection_finish():
    """Collections need not search the modules, nor run as often as they would."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture
def regions(monkeypatch, tmp_path):
    """Gives other processes a cache with the real kernels, and regions of their own."""
    stability.warm_up()
    (tmp_path / "kernels").symlink_to(next(folder for folder in cache_folders("kernels") if folder.is_dir()))
    monkeypatch.setenv("GAPSOL_CACHE", str(tmp_path))
    return tmp_path / "regions"


@pytest.fixture
def few_points(monkeypatch):
    """A branch in this process has some 7 points, not the 35 or more that make a smooth picture."""
    steps = resolve_name("solver.analyses.branch.following:branch_steps")
    monkeypatch.setitem(steps.__kwdefaults__, "longest", 0.2)


@pytest.fixture(scope="session")
def homes(tmp_path_factory):
    """Apart from pytest's numbered folders, which it lists each time that it makes one."""
    return tmp_path_factory.mktemp("homes")


@pytest.fixture(autouse=True)
def surroundings(monkeypatch, homes):
    """No test depends on the locale or the terminal, or touches the user's saved state."""
    monkeypatch.setenv("GAPSOL_MARKER", "braille")
    for name in "GAPSOL_STATE", "XDG_CONFIG_HOME":
        monkeypatch.setenv(name, mkdtemp(dir=homes))
    for name in "NO_COLOR", "FORCE_COLOR", "COLORFGBG", "COLUMNS", "LINES":
        monkeypatch.delenv(name, raising=False)
