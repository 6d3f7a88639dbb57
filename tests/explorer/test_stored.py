"""What format 1 stored opens for ever, and damage is named."""

import shutil
from pathlib import Path

import pytest

from gapsol_tui.explorer.state import Place, Problem
from gapsol_tui.explorer.stored.bookmarks import bookmarks
from gapsol_tui.explorer.stored.saved import last_saved
from solver import Equation, InputError
from solver.model.settings import Settings

PLACE = Place(Problem(Equation("0.7", -4, g=[1, "0.2"]), (1, -1, 0), Settings(M=3, digits=20)), "Stability")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    copy = shutil.copytree(Path(__file__).parents[1] / "files" / "stored" / "explorer1", tmp_path / "state")
    monkeypatch.setenv("GAPSOL_STATE", str(copy))
    return copy


async def test_format_1_opens_whole(folder, explore):
    saved = last_saved()
    assert saved.place == PLACE and list(bookmarks().values()) == [PLACE]
    assert [pin.code for pin in saved.pins] == [(1, -1)] and len(saved.history.back) == 2
    async with explore(saved=saved) as user:
        assert "Re λ > 1e-7" in user.read()
        assert all(
            user.workspace.tabs.choices()[view].items() >= old.items() for view, old in saved.views.items()
        )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [('"format": 1', '"format": 3', "newer gapsol"), ('"node"', '"nod"', "damaged"), ("}", "", "damaged")],
)
def test_a_file_that_cannot_be_read_is_named_and_kept(folder, old, new, cause):
    for path in folder.rglob("*.json"):
        path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=cause):
        last_saved()
    ((path, reason),) = bookmarks().items()
    assert cause in reason and path.exists()
