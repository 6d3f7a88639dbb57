import errno
import os

import pytest

from solver.errors import InputError
from solver.runtime.atomic import ExistsError, atomic_write, check_writable


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.fixture(params=["with hard links", "without hard links"])
def folder(request, tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EPERM, "Operation not permitted")

    if request.param == "without hard links":
        monkeypatch.setattr(os, "link", refuse)
    return tmp_path


def test_the_name_appears_only_when_the_file_is_whole(folder):
    check_writable(folder / "a")
    with atomic_write(folder / "a") as file:
        file.write(b"new")
        assert not (folder / "a").exists()
    assert contents(folder) == {"a": "new"}


def test_a_file_that_appears_meanwhile_is_not_overwritten(folder):
    with pytest.raises(ExistsError), atomic_write(folder / "a") as file:
        file.write(b"ours")
        (folder / "a").write_text("theirs")
    assert contents(folder) == {"a": "theirs"}


@pytest.mark.parametrize(
    ("failure", "raised"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), InputError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, failure, raised):
    (tmp_path / "a").write_text("old")
    with pytest.raises(raised), atomic_write(tmp_path / "a", overwrite=True) as file:
        file.write(b"half")
        raise failure
    assert contents(tmp_path) == {"a": "old"}


def test_overwriting_keeps_links_and_permissions(tmp_path):
    (tmp_path / "a").write_text("old")
    (tmp_path / "a").chmod(0o640)
    (tmp_path / "link").symlink_to("a")
    with atomic_write(tmp_path / "link", overwrite=True) as file:
        file.write(b"new")
    assert contents(tmp_path) == {"a": "new", "link": "new"}
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "a").stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize(
    ("name", "says"),
    [
        ("no/a", "folder does not exist"),
        ("dir", "ordinary"),
        ("file/a", "not a directory"),
        ("a" * 300, "long"),
    ],
    ids=lambda value: value[:25],
)
def test_impossible_names_are_explained(tmp_path, name, says):
    (tmp_path / "dir").mkdir()
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match=says):
        check_writable(tmp_path / name, overwrite=True)
