"""Profiles among the variables of .mat, HDF5 and Octave's files."""

import re
import shutil
import struct
import subprocess
import sys
import zlib

import h5py
import numpy as np
import pytest
from scipy.io import savemat

from solver import Equation, InputError, solve
from solver.analyses.identify.identifying import identify_samples
from solver.files import export, read_samples
from solver.files.readers import contents
from solver.runtime import install_hint

X = -3 + 0.1 * np.arange(61)
PSI = (X + 0.5) * np.exp(-(X**2))
TURNED = PSI * np.exp(0.5j)
SAVES = ("-text", "-v6", "-v7", "-hdf5", "-zip")

needs_octave = pytest.mark.skipif(not shutil.which("octave-cli"), reason="Octave is not installed")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "profile.mat"


def check(path, columns=None):
    found = read_samples(path, columns)
    assert (found.x, found.psi) == (pytest.approx(X, abs=1e-7), pytest.approx(PSI, abs=1e-7)), path


def hdf5(path, **arrays):
    with h5py.File(path, "w") as file:
        file.update(arrays)


def octave(folder, script):
    subprocess.run(["octave-cli", "--norc", "--eval", script], cwd=folder, check=True, timeout=60)


@pytest.mark.parametrize("options", [{"format": "4"}, {}, {"do_compression": True, "oned_as": "column"}])
def test_mat(options, path):
    savemat(path, {"u": TURNED, "x": X, "mu": 4, "title": "a run"}, **options)
    check(path)


def test_an_unclear_file_lists_its_variables_and_columns_choose(path):
    table = np.array([X, 0 * X, PSI]).T
    savemat(path, {"run": {"r": X, "w": PSI}, "old": {"w": -PSI}, "data": table})
    with pytest.raises(InputError, match=r"4 variables \('run/r', 'run/w', 'old/w', 'data'\)"):
        read_samples(path)
    for columns in "r,run.w", "run/r,/run/w", "1,2", "data:1,data:3":
        check(path, columns)
    for columns in "r,w", "r,data:4", "r,r:1":
        with pytest.raises(InputError) as refusal:
            read_samples(path, columns)
        assert refusal.value.field == "columns"


def test_the_imaginary_part_comes_from_the_same_group_and_time(path):
    times = {"x": X, "psiR": [PSI, TURNED.real], "psiI": [np.roll(PSI, 20), TURNED.imag], "t": [0, 1]}
    first = {"x": X, "psiR": TURNED.real, "psiI": TURNED.imag}
    hdf5(path, **{f"{k}/{name}": group[name] for k, group in ((1, first), (2, times)) for name in group})
    for columns in "1/x,1/psiR", "1/X,1/psir", "3,2", "2/x,2/psiR:2":
        check(path, columns)
    for columns, cause in (None, "cannot tell"), ("2/x,2/psiR", "psiR:2"), ("2/x,2/psiR:1", "is complex"):
        with pytest.raises(InputError, match=cause):
            read_samples(path, columns)


@pytest.mark.parametrize("parts", ["r,i", "re,im", "real,imag"])
def test_complex_records_after_a_block_of_the_program(parts, path):
    with h5py.File(path, "w", userblock_size=512) as file:
        file["grid/x"] = X[:, None]
        values = np.rec.fromarrays([TURNED.real, TURNED.imag], names=parts)
        file.create_dataset("fields/psi", data=values, compression="gzip", shuffle=True, fletcher32=True)
    check(path)


def test_a_range_of_julia(path):
    twice = [("hi", "f8"), ("lo", "f8")]
    fields = [("ref", twice), ("step", twice), ("len", "i8"), ("offset", "i8")]
    hdf5(path, x=np.array(((0, 0), (0.1, 0), 61, 31), fields), psi=PSI)
    check(path)


def test_without_h5py(path, monkeypatch):
    hdf5(path, x=X, psi=PSI)
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(InputError, match=f"HDF5.*{re.escape(install_hint('h5py'))}"):
        read_samples(path)


@pytest.mark.parametrize("way", ["link", "soft", "storage", "virtual", "plugin"])
def test_no_other_file_is_opened(way, path):
    hdf5(other := path.with_name("other.h5"), psi=PSI)
    PSI.tofile(raw := path.with_name("raw"))
    with h5py.File(path, "w") as file:
        file["x"] = X
        if way == "link":
            file["psi"] = h5py.ExternalLink(other, "psi")
        elif way == "soft":
            file.update(out=h5py.ExternalLink(other, "/"), psi=h5py.SoftLink("/out/psi"))
        elif way == "storage":
            file.create_dataset("psi", X.shape, float, external=[(raw, 0, PSI.nbytes)])
        elif way == "plugin":
            file.create_dataset("psi", X.shape, float, compression=32001, allow_unknown_filter=True)
        else:
            layout = h5py.VirtualLayout(X.shape, float)
            layout[:] = h5py.VirtualSource(other, "psi", X.shape)
            file.create_virtual_dataset("psi", layout)
    with pytest.raises(InputError, match=r"'psi' is .*(another file|a link|plugin)"):
        read_samples(path)


@pytest.mark.parametrize("way", ["mat", "cell", "gzip", "unwritten", "wide chunk", "long chunk"])
def test_the_limit_holds_after_unpacking(way, path, monkeypatch):
    monkeypatch.setattr(contents, "MAX_BYTES", 10**6)
    zeros = np.zeros(200_000)
    if way == "mat":
        savemat(path, {"x": zeros[::2], "psi": zeros[::2]}, do_compression=True)
    elif way == "cell":
        savemat(path, {"c": np.array([1, "a", 2], object)})
        path.write_bytes(path.read_bytes().replace(struct.pack("<ii", 1, 3), struct.pack("<ii", 1, 10**6)))
    else:
        options = {
            "gzip": {"data": zeros},
            "unwritten": {"shape": 10**12, "dtype": float},
            "wide chunk": {"data": X, "maxshape": (None,), "chunks": zeros.shape},
            "long chunk": {"data": X},
        }
        with h5py.File(path, "w") as file:
            x = file.create_dataset("x", compression="gzip", **options[way])
            if way == "long chunk":
                x.id.write_direct_chunk((0,), zlib.compress(zeros))
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read_samples(path)


@pytest.mark.parametrize("kind", ["mat", "packed mat", "HDF5"])
def test_a_file_that_is_cut_short(kind, path):
    if kind == "HDF5":
        hdf5(path, x=X, psi=PSI)
    else:
        savemat(path, {"x": X, "psi": PSI, "psiI": 0 * X}, do_compression=kind != "mat")
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match="damaged or cut short"):
        read_samples(path)


@needs_octave
def test_what_octave_saves(tmp_path):
    script = """x = -3:0.1:3.05; u = (x + 0.5) .* exp(-x.^2); psi = u.' * exp(0.5i); data = [x' u'];
        mu = 4; empty = []; title = "two\\n# name: x"; sp = sparse([1 0 2]); c = {1, 'a'; [], true};
        s.grid = x; s.inner.n = int32(3); s.psi = psi; w = @(t) t * x;
        save -ascii rows x u; save -ascii columns data; save -text function w x psi;
        csvwrite('csv', [x' psi]); dlmwrite('dlm', [x' psi], ' ');"""
    for save in SAVES:
        script += f"save {save} all{save} c empty mu psi sp title x; save {save} struct{save} s;"
        script += f"save {save} table{save} data mu;"
    octave(tmp_path, script)
    saved = list(tmp_path.iterdir())
    assert len(saved) == 5 + 3 * len(SAVES)
    for path in saved:
        check(path)


@needs_octave
def test_an_export_goes_through_octave_and_back(tmp_path):
    equation = Equation("0.70000000000000000000001", "-4.1", g=[1, "0.2"])
    soliton = solve(equation, [1, -1])
    export(soliton, tmp_path / "own.mat")
    export(soliton, tmp_path / "own.dat")
    script = "load own.mat;" + "".join(f"save {save} again{save};" for save in SAVES)
    script += "omega = 0.75; save -v7 changed; s = load('own.mat'); save -v7 again-struct s;"
    octave(tmp_path, script + "t = load('own.dat'); save -ascii -double table t")
    saved = [*tmp_path.glob("own.*"), *tmp_path.glob("again*")]
    assert len(saved) == 3 + len(SAVES)
    for path in saved:
        samples = read_samples(path)
        assert (samples.equation, samples.code) == (equation, (1, -1)), path
        assert samples.equation.omega.decimal == equation.omega.decimal
        assert samples.psi == pytest.approx(soliton(samples.x), abs=1e-9)
        assert samples.dpsi == pytest.approx(soliton.derivative(samples.x), abs=1e-9)
    assert read_samples(tmp_path / "changed").equation == equation.at(0.75)
    for name in "again-v7", "table":
        *_, found = identify_samples(equation, read_samples(tmp_path / name))
        assert found.code == (1, -1) and found.distance < 1e-9
