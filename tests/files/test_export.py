"""The files are read here as docs/formats.md says, with no help from the code that wrote them."""

import csv
import json
from decimal import Decimal
from functools import partial

import numpy as np
import pytest

from solver import Equation, solve
from solver.files.exporting import export
from solver.files.readers.samples import read_samples
from solver.runtime.atomic import ExistsError

COLUMNS = ("x", "psi", "dpsi")
FORMAT_1 = """format kind program omega A harmonics g quintic code settings gap L M K psi_inf digits
    route note multiplier epsilon norm energy error"""

loads = partial(json.loads, parse_float=Decimal)


def read_json(path):
    header = loads(path.read_text())
    return header, [header["profile"][name] for name in COLUMNS]


def read_csv(path):
    names, *rows = csv.reader(path.read_text(encoding="ascii").splitlines())
    assert tuple(names) == COLUMNS
    header = {}
    for (cell,) in (row for row in rows if row[0].startswith("#")):
        key, _, text = cell.removeprefix("# ").partition(": ")
        group, _, name = key.rpartition(".")
        place = header.setdefault(group, {}) if group else header
        place[name] = loads(text.replace(" ", ",") if text.startswith("[") else text)
    return header, list(zip(*(map(Decimal, row) for row in rows if not row[0].startswith("#")), strict=True))


def read_npz(path):
    with np.load(path, allow_pickle=False) as archive:
        data = dict(archive)
    columns = [data.get(f"{name}_text", data[name]).tolist() for name in COLUMNS]
    return loads(data["header"].item()), [list(map(Decimal, column)) for column in columns]


READERS = {".json": read_json, ".csv": read_csv, ".npz": read_npz}


@pytest.fixture(scope="module")
def soliton():
    equation = Equation("0.5000000000000000000001", -5, harmonics=["0.1"], g=[1, "0.2"], quintic="0.05")
    return solve(equation, [-1, 1], K=4)


@pytest.fixture(scope="module")
def precise():
    return solve(Equation(1, -3), [1], M=2, K=2, digits=30)


@pytest.fixture(params=READERS)
def saved(request, tmp_path):
    def save_and_read(soliton):
        path = tmp_path / f"soliton{request.param}"
        export(soliton, path)
        return READERS[request.param](path)

    return save_and_read


def test_the_header_rebuilds_the_problem(soliton, saved):
    header, _ = saved(soliton)
    assert set(FORMAT_1.split()) <= set(header)
    assert (header["format"], header["kind"]) == (1, "soliton")
    equation = Equation(**{key: header[key] for key in ("omega", "A", "harmonics", "g", "quintic")})
    again = solve(equation, header["code"], **header["settings"])
    assert (again.equation, again.code, again.settings) == (soliton.equation, (-1, 1), soliton.settings)
    assert again.shown("norm") == header["norm"]


def test_the_profile_is_the_soliton_on_a_uniform_grid(soliton, saved):
    x, psi, dpsi = np.array(saved(soliton)[1], dtype=float)
    assert x == pytest.approx(np.linspace(*map(float, soliton.span), len(x)), abs=1e-12)
    assert psi == pytest.approx(soliton(x), abs=20 * float(soliton.psi_error))
    assert dpsi == pytest.approx(soliton.derivative(x), abs=20 * float(soliton.dpsi_error))


def test_digits_beyond_a_double_are_kept(precise, saved):
    x, psi, _ = saved(precise)[1]
    top = psi.index(max(psi))
    assert abs(x[top] - Decimal("3.14159265358979323846264338327950288")) < Decimal("1e-30")
    assert abs(psi[top] - Decimal(str(precise.orbit[1].psi))) < Decimal("1e-28")


def test_csv_shows_no_unknown_digit_and_loads_in_numpy(soliton, tmp_path):
    export(soliton, tmp_path / "a.CSV")
    columns = read_csv(tmp_path / "a.CSV")[1]
    assert all(10.0 ** value.as_tuple().exponent >= soliton.psi_error for value in columns[1])
    assert (
        np.loadtxt(tmp_path / "a.CSV", delimiter=",", skiprows=1).T.tolist()
        == np.array(columns, float).tolist()
    )


def test_the_library_does_not_overwrite_unless_told(soliton, tmp_path):
    (tmp_path / "a.npz").write_text("old")
    with pytest.raises(ExistsError):
        export(soliton, tmp_path / "a.npz")
    export(soliton, tmp_path / "a.npz", overwrite=True)
    assert np.load(tmp_path / "a.npz")["code"].tolist() == [-1, 1]


def test_lettered_symbols_are_written_as_text_and_read_back(tmp_path):
    soliton = solve(Equation(-24, -50, harmonics=[40]), "2,-1a")
    for suffix in READERS:
        export(soliton, path := tmp_path / f"wells{suffix}")
        assert read_samples(path).code == (2, "-1a")
    header = read_json(tmp_path / "wells.json")[0]
    assert header["code"] == [2, "-1a"] == header["brackets"][-1]["word"][soliton.M :][:2]
    assert "# code: [2 -1a]\n" in (tmp_path / "wells.csv").read_text()
    assert np.load(tmp_path / "wells.npz", allow_pickle=False)["code"].tolist() == ["2", "-1a"]
