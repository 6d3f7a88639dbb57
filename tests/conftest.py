import pytest
from hypothesis import settings

from solver.analyses.stability import warm_up
from solver.runtime.cache import cache_folders

# The same examples on every run, and no deadline: a first call may compile a kernel.
settings.register_profile("gapsol", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("gapsol")


@pytest.fixture
def regions(monkeypatch, tmp_path):
    """Gives other processes a cache with the real kernels, and regions of their own."""
    warm_up()
    (tmp_path / "kernels").symlink_to(next(folder for folder in cache_folders("kernels") if folder.is_dir()))
    monkeypatch.setenv("GAPSOL_CACHE", str(tmp_path))
    return tmp_path / "regions"


@pytest.fixture(autouse=True)
def surroundings(monkeypatch, tmp_path_factory):
    """No test depends on the locale or the terminal, or touches the user's saved state."""
    monkeypatch.setenv("GAPSOL_MARKER", "braille")
    monkeypatch.setenv("GAPSOL_STATE", str(tmp_path_factory.mktemp("state")))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path_factory.mktemp("config")))
    for name in "NO_COLOR", "FORCE_COLOR", "COLORFGBG", "COLUMNS", "LINES":
        monkeypatch.delenv(name, raising=False)
