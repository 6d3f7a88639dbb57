"""The kernels' disk cache."""

import pytest

from solver.flow.compiling import kernel


def twice(x):
    return 2 * x


def loaded_from_disk():
    compiled = kernel(twice)
    assert compiled(21) == 42
    return bool(compiled.stats.cache_hits)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("GAPSOL_CACHE", str(tmp_path))
    return tmp_path


def test_a_kernel_is_compiled_once(cache):
    assert [loaded_from_disk(), loaded_from_disk()] == [False, True]


def test_a_damaged_file_is_replaced(cache):
    loaded_from_disk()
    (file,) = (cache / "kernels").iterdir()
    file.write_bytes(file.read_bytes()[:-100])
    assert [loaded_from_disk(), loaded_from_disk()] == [False, True]


def test_a_folder_that_cannot_be_made_is_no_error(cache):
    (cache / "kernels").write_text("a file in the way")
    assert [loaded_from_disk(), loaded_from_disk()] == [False, False]
