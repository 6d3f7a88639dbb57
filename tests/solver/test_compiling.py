"""The kernels' disk cache, and the private parts of numba behind it."""

import os
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest
from numba.core.event import install_recorder

from solver.runtime import sources, watching_compiles
from solver.runtime.cache import taking_turns
from solver.runtime.compiling import Version, kernel, routine, shared

ROOT = Path(__file__).parents[2]
MODULE = "tests.solver.test_compiling"


def twice(x):
    return 2 * x


def loaded_from_disk():
    with install_recorder("numba:compile") as compiles:
        assert kernel(twice)(21) == 42
    return not compiles.buffer


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("GAPSOL_CACHE", str(tmp_path))
    return tmp_path


def test_a_kernel_is_compiled_once(cache):
    assert [loaded_from_disk(), loaded_from_disk()] == [False, True]


def test_only_a_real_compile_is_announced(cache):
    news = []
    with watching_compiles(news.append):
        loaded_from_disk()
        loaded_from_disk()
    *shares, end = news
    assert shares == sorted(shares) and 0 == shares[0] < shares[1] < shares[-1] < 1 and end is None


@routine
def times(x, factor):
    return x * factor


@shared
def sixfold(x):
    return times(times(x, 2), 3)


def inner(x):
    return sixfold(x)


def outer(x):
    return sixfold(called(x)) + 1


called = kernel(inner)


def test_constants_make_no_versions_and_a_stored_kernel_brings_what_it_calls(cache):
    assert kernel(outer)(1.0) == 37 and len(times.signatures) == 1
    next(cache.glob("kernels/inner-*")).unlink()
    script = f"from {MODULE} import *; print(kernel(outer)(2.0), len(times.signatures), called(2.0))"
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert run.stdout.split() == ["73.0", "0", "12.0"], run.stderr


def test_the_users_own_numba_code_compiles_as_usual(cache):
    def filled(n):
        return np.full(n, max(n, 2))

    assert kernel(filled)(3).tolist() == numba.njit(filled)(3).tolist() == [3, 3, 3]
    with pytest.raises(ValueError, match="negative dimensions"):
        kernel(filled)(-1)


def test_a_kernel_that_another_process_is_at_is_left_to_it_unless_that_hangs(cache, monkeypatch):
    monkeypatch.setattr("solver.runtime.cache._PATIENCE_SECONDS", 0.1)
    version = Version(kernel(twice), (1,))
    with taking_turns("kernels", version._name) as ours:
        version.compile(wait=False)
        assert ours and not version.load()
        version.compile()
    assert loaded_from_disk() and len(list((cache / "kernels").iterdir())) == 1


def test_a_disk_without_locks_is_no_error(cache, monkeypatch):
    def refuse(*_):
        raise OSError(37, "No locks available")

    monkeypatch.setattr("fcntl.flock", refuse)
    assert [loaded_from_disk(), loaded_from_disk()] == [False, True]


def test_a_damaged_file_is_replaced(cache):
    loaded_from_disk()
    (file,) = (cache / "kernels").iterdir()
    file.write_bytes(file.read_bytes()[:-100])
    assert [loaded_from_disk(), loaded_from_disk()] == [False, True]


def test_a_folder_that_cannot_be_made_is_no_error(cache):
    (cache / "kernels").write_text("a file in the way")
    assert [loaded_from_disk(), loaded_from_disk()] == [False, False]


def test_nodes_with_other_processors_share_a_cache_but_no_kernel(cache):
    script = f"from {MODULE} import loaded_from_disk; print(loaded_from_disk())"
    generic = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    runs = (
        subprocess.run([sys.executable, "-c", script], env=node, cwd=ROOT, capture_output=True, text=True)
        for node in (os.environ, generic, os.environ, generic)
    )
    assert [run.stdout.strip() for run in runs] == ["False", "False", "True", "True"]


def test_without_a_home_or_room_in_the_installation_a_private_folder_is_used(tmp_path, monkeypatch):
    (blocked := tmp_path / "blocked").write_text("a file, so that not even root can write below it")
    monkeypatch.setattr("solver.runtime.cache._PACKAGE", blocked)
    for name, value in ("GAPSOL_CACHE", ""), ("XDG_CACHE_HOME", ""), ("HOME", blocked), ("TMPDIR", tmp_path):
        monkeypatch.setenv(name, str(value))
    assert [loaded_from_disk(), loaded_from_disk()] == [False, True]
    (tmp_path / f"gapsol-{os.getuid()}").chmod(0o777)
    assert not loaded_from_disk()


def test_a_full_disk_leaves_no_piece_of_a_kernel(cache, monkeypatch):
    def full(path, contents):
        path.touch()
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    assert not loaded_from_disk() and not list((cache / "kernels").iterdir())


@pytest.mark.parametrize(
    "name",
    [
        "base:BaseContext.cast",
        "base:BaseContext.make_array",
        "codegen:JITCPUCodegen.magic_tuple",
        "codegen:JITCPUCodegen._library_class",
        "codegen:JITCodeLibrary._get_module_for_linking",
        "codegen:JITCodeLibrary.add_llvm_module",
        "dispatcher:Dispatcher.get_call_template",
        "cpu:CPUContext.codegen",
        "cpu:CPUTargetOptions._nrt",
        "cpu:CPUTargetOptions.no_cfunc_wrapper",
        "cpu:CPUTargetOptions.no_cpython_wrapper",
        "runtime.nrt:rtsys.initialize",
        "serialize:dumps",
    ],
)
def test_numba_still_has_the_private_part(name):
    assert pkgutil.resolve_name(f"numba.core.{name}")


def test_one_file_alone_uses_the_private_parts():
    private = re.compile(r"numba\.core|\bcontext\.get_|targetctx")
    users = [path.name for path in (ROOT / "solver").rglob("*.py") if private.search(path.read_text())]
    assert users == ["internals.py"]


@pytest.mark.parametrize(
    ("edited", "outdates"),
    [
        ("flow/taylor.py", True),
        ("runtime/lanes.py", True),
        ("runtime/compiling.py", True),
        ("runtime/internals.py", True),
        ("runtime/version.py", False),
        ("solutions/solving.py", False),
        ("files/documents.py", False),
    ],
)
def test_a_kernel_is_outdated_by_what_it_imports_and_by_nothing_else(edited, outdates, monkeypatch):
    def digest():
        sources._read.cache_clear()
        found = sources.module_digest("solver.flow.orbits")
        sources._read.cache_clear()
        return found

    before, read, target = digest(), Path.read_bytes, (ROOT / "solver" / edited).resolve()
    assert target.is_file()
    monkeypatch.setattr(Path, "read_bytes", lambda path: read(path) + (b"#" if path == target else b""))
    assert (digest() != before) == outdates


@pytest.mark.parametrize(
    "statement",
    [
        "from solver.inner import used",
        "from solver.inner import (\n    other,  # why\n    used as name,\n)",
        "import os, solver.inner.used as name",
        "from . import used",
        "from ..inner.used import NAME",
        "from solver.inner import NAME",
        "try:\n    from solver.inner.other import NAME\nfinally:\n    pass",
    ],
)
def test_every_form_of_import_counts(statement, tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "_ROOT", tmp_path)
    monkeypatch.setattr(sources, "_read", sources._read.__wrapped__)
    (folder := tmp_path / "solver" / "inner").mkdir(parents=True)
    (folder / "__init__.pyi").write_text("from .used import NAME as NAME")
    (folder / "other.py").write_text("from solver.inner.used import NAME" * ("try" in statement))
    (folder / "user.py").write_text(statement)
    digests = set()
    for value in 1, 2:
        (folder / "used.py").write_text(f"from solver.inner import user\nNAME = {value}")
        digests.add(sources.module_digest("solver.inner.user"))
    assert len(digests) == 2


@pytest.mark.parametrize(
    "change",
    [
        "del numba.core.typed_passes.NopythonRewrites",
        "import solver.runtime.internals as ours; ours._Library._optimise = lambda self: self.renamed",
    ],
)
def test_plain_njit_takes_over_if_numba_has_changed(cache, change):
    script = f"import numba; {change}\nfrom {MODULE} import *; print(kernel(outer)(2.0), called(2.0))"
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert run.stdout.split() == ["73.0", "12.0"], run.stderr
    assert run.stderr.count("is not as gapsol expects") == 1


def test_a_mistake_in_a_kernel_is_not_blamed_on_numba(cache):
    with pytest.raises(numba.TypingError):
        kernel(lambda x: x.missing)(1.0)
    assert [loaded_from_disk(), loaded_from_disk()] == [False, True]
