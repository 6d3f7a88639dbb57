"""One profile, laid out as solvers, Fortran, Grace and spreadsheets leave it."""

import gzip
import io
import json
import struct
from itertools import zip_longest

import h5py
import numpy as np
import pytest
from scipy.io import savemat
from scipy.sparse import csc_array

from solver import InputError
from solver.files import read_samples

X = np.linspace(-6, 9, 100)
PSI = np.sin(2 * X + 1) / np.cosh(X - 1)
SLOPE = 2 * np.cos(2 * X + 1) / np.cosh(X - 1) - PSI * np.tanh(X - 1)
CURVE = np.gradient(SLOPE, X)
U, OTHER = -3 * np.cos(2 * X), 1 / np.cosh(X - 3)
Y = np.array([PSI, SLOPE])
SOL = {"solver": "bvp4c", "x": X, "y": Y, "yp": np.array([SLOPE, CURVE]), "stats": {"maxerr": 1e-4}}


@pytest.fixture
def read(tmp_path):
    def run(data, columns=None):
        (path := tmp_path / "profile").write_bytes(data.encode() if isinstance(data, str) else data)
        return read_samples(path, columns)

    return run


def check(found):
    assert (found.x, found.psi) == (pytest.approx(X, abs=1e-6), pytest.approx(PSI, abs=1e-6))


def mat(variables, **options):
    savemat(file := io.BytesIO(), variables, **options)
    return file.getvalue()


def npz(variables):
    np.savez(file := io.BytesIO(), **variables)
    return file.getvalue()


def hdf5(variables):
    """As Matlab's version 7.3: a cell refers to its items."""

    def fill(group, members):
        for name, value in members.items():
            if isinstance(value, dict):
                fill(group.create_group(name), value)
            elif np.asarray(value).dtype.hasobject:
                fill(items := file.require_group("#refs#"), {f"{name}{k}": a for k, a in enumerate(value)})
                references = [[items[f"{name}{k}"].ref] for k in range(len(value))]
                group.create_dataset(name, data=references, dtype=h5py.ref_dtype)
            else:
                group[name] = value

    with h5py.File(data := io.BytesIO(), "w") as file:
        fill(file, variables)
    return data.getvalue()


def as_json(variables):
    return json.dumps(variables, default=np.ndarray.tolist)


def octave(variables):
    def block(name, value):
        if isinstance(value, dict):
            top = f"# name: {name}\n# type: scalar struct\n# ndims: 2\n 1 1\n# length: {len(value)}\n"
            return top + octave(value)
        if isinstance(value, str):
            return f"# name: {name}\n# type: string\n# elements: 1\n# length: {len(value)}\n{value}\n"
        if np.asarray(value).dtype.hasobject:
            items = "".join(block("<cell-element>", item) for item in value)
            return f"# name: {name}\n# type: cell\n# rows: 1\n# columns: {len(value)}\n{items}"
        rows, columns = (value := np.atleast_2d(value)).shape
        return f"# name: {name}\n# type: matrix\n# rows: {rows}\n# columns: {columns}\n{table(*value.T)}\n"

    return "".join(block(*pair) for pair in variables.items())


def cell(*items):
    return np.fromiter(items, object)


def table(*columns, mark=" ", fill=""):
    rows = zip_longest(*([f"{value:16.8e}" for value in column] for column in columns), fillvalue=fill)
    return "".join(mark.join(row) + "\n" for row in rows)


def wrapped(records, width):
    lines = (record[k : k + width] for record in records for k in range(0, len(record), width))
    return "".join("".join(f"{value:24.15E}" for value in line) + "\n" for line in lines)


def grace(*sets, top=""):
    body = (f"@target G0.S{k}\n@type xy\n{table(*columns)}&\n" for k, columns in enumerate(sets))
    return f'# Grace project file\n@version 50125\n@with g0\n@ xaxis label "x"\n{top}' + "".join(body)


FLAT = {
    "rows": {"x": X, "y": Y},
    "columns": {"t": X, "Y": Y.T, "p": [4.0, -10.0]},
    "slope first": {"state": Y[::-1], "r": X},
    "second derivative too": {"x": X, "u": np.array([PSI, SLOPE, 1e-3 * CURVE])},
    "solve_bvp": {"x": X, "y": Y, "yp": SOL["yp"], "rms_residuals": 1e-4 * OTHER[1:], "niter": 3},
    "beside the lattice": {"x": X, "U": U, "y": Y},
    "table and parameters": {"data": np.array([X, PSI, SLOPE]).T, "p": [4.0, -10.0]},
}
NESTED = {
    "struct": {"sol": SOL, "mu": 4},
    "struct in a struct": {"run": {"sol": SOL, "mu": 4}},
    "x outside": {"x": X, "out": {"y": Y.T}},
    "cell": {"c": cell(X, Y)},
    "cell of lists": {"c": cell(X, PSI, SLOPE)},
    "cell with a label": {"c": cell("run 3", X, Y.T, 4.0)},
    "struct in a cell": {"c": cell(SOL)},
}
WRITERS = mat, hdf5, as_json, octave


@pytest.mark.parametrize(
    ("write", "form"),
    [(write, form) for write in WRITERS for form in FLAT | NESTED] + [(npz, form) for form in FLAT],
)
def test_a_solvers_result(write, form, read):
    check(found := read(write((FLAT | NESTED)[form])))
    assert found.dpsi == pytest.approx(SLOPE, abs=1e-6)


@pytest.mark.parametrize("write", WRITERS)
def test_several_solutions_need_a_choice(write, read):
    data = write({"old": {"x": X, "y": -Y}, "new": SOL})
    with pytest.raises(InputError, match=r"several solutions.*--columns.*'new/x,new/y:1'"):
        read(data)
    for columns in "new/x,new/y:1", "new.x,new.y":
        check(read(data, columns))


def test_a_matrix_of_two_profiles_is_not_guessed(read):
    data = npz({"x": X, "y": np.array([OTHER, PSI])})
    with pytest.raises(InputError, match=r"--columns, like 'y:2'"):
        read(data)
    check(read(data, "x,y:2"))


@pytest.mark.parametrize("inside", [False, True])
@pytest.mark.parametrize("profile", [{"r": X, "w": PSI}, {"data": np.array([X, PSI])}, {"x": X, "y": Y}])
def test_what_cannot_be_read_is_skipped(profile, inside, read):
    variables = {"label": "abcdefgh", "mask": csc_array(np.eye(9, dtype=bool))} | profile
    data = mat({"s": variables} if inside else variables)
    # Fewer characters than the shape states, and a sparse array under the class of bytes, as Octave writes.
    for old, new in (b"abcdefgh", "abcd😀".encode()), (b"\5\2\0\0", b"\x09\2\0\0"):
        assert data.count(old) == 1
        data = data.replace(old, new)
    check(read(data))


def test_what_cannot_be_read_is_named_if_it_is_needed(read):
    for name in "psi", "psiI":
        with pytest.raises(InputError, match=f"'{name}' is .*sparse"):
            read(mat({"x": X, "psiR" if name == "psiI" else "V": PSI, name: csc_array(PSI[None])}))


def test_big_endian_mat(read):
    def element(kind, body):
        return struct.pack(">II", kind, len(body)) + body + bytes(-len(body) % 8)

    old, new = b"", b"MATLAB 5.0 MAT-file".ljust(124) + b"\1\0MI"
    for name, a in (b"x", X[None]), (b"y", Y):
        values = a.astype(">f8").tobytes("F")
        old += struct.pack(">5i", 1000, *a.shape, 0, 2) + name + b"\0" + values
        parts = (6, struct.pack(">II", 6, 0)), (5, struct.pack(">II", *a.shape)), (1, name), (9, values)
        new += element(14, b"".join(element(*part) for part in parts))
    check(read(old))
    check(read(new))


PLAIN, ROWS = table(X, PSI), np.array([X, PSI, SLOPE, PSI**2, U]).T
LEGENDS = '@ s0 legend "U(x)"\n@ s1 legend "old"\n@ s2 legend "\\xy\\f{}(x)"\n'
TEXTS = {
    "a sentence after": PLAIN + "Converged in 12 iterations\n",
    "a count after": PLAIN + "12 iterations",
    "results after": PLAIN + "\n------\nN = 1.25\nomega A\n4 -10\nEND\n",
    "a log after": PLAIN + "done\n" + "step 1 residual 1e-3\n" * 30,
    "a number after": PLAIN + "1.25\n",
    "parameters after": PLAIN + "4 -10\n",
    "a mean after": "x,psi\n" + table(X, PSI, mark=",") + ",\nmean,0.3\nmax,1.0\n",
    "gnuplot's end": PLAIN + "e\n",
    "wrapped 3 1": wrapped(ROWS[:, :4], 3),
    "wrapped 3 2": wrapped(ROWS, 3),
    "wrapped 2 2": wrapped(ROWS[:, :4], 2),
    "wrapped 2 1": wrapped(ROWS[:, :3], 2),
    "wrapped with names": " x V n psi\n" + wrapped(ROWS[:, [0, 4, 3, 1]], 3),
    "wrapped among others": " 100\n 4.0 -10.0\n" + wrapped(ROWS, 3) + " norm = 1.5\n",
    "wrapped arrays": wrapped([X, PSI], 3),
    "wrapped arrays in full lines": wrapped([X, PSI, SLOPE], 5),
    "wrapped arrays with labels": f" x\n{wrapped([X], 3)} psi\n{wrapped([PSI], 3)}",
    "one record of arrays": "100\n" + wrapped([np.r_[X, PSI]], 3),
    "one record of points": wrapped([ROWS[:, :2].ravel()], 3),
    "two points on a line": wrapped([ROWS[:, :2].ravel()], 4),
    "one line": wrapped([np.r_[X, PSI]], 200),
    "grace": grace((X, PSI)),
    "grace with the lattice": grace((X[::2], U[::2]), (X, PSI)),
    "grace from an old Mac": grace((X, U), (X, PSI)).replace("\n", "\r"),
    "grace with the slope": grace((X, SLOPE), (X, PSI)),
    "grace with legends": grace((X, U), (X, 0 * X), (X, PSI), top=LEGENDS),
    "grace without commands": PLAIN + "&\n" + table(X, U),
    "a short pair": "x,psi,x2,U\n" + table(X, PSI, X[::3], U[::3], mark=","),
    "a short pair first": "x;U;x;psi\n" + table(X[::3], U[::3], X, PSI, mark=";"),
    "a long pair": "x\tpsi\tx\tV\n" + table(X, PSI, np.r_[X, X + 20, X + 40], np.r_[U, U, U], mark="\t"),
    "no commas at the end": ("x,psi,V\n" + table(X, PSI, U[:30], mark=",")).replace(",\n", "\n"),
    "padded with NaN": "x psi r V\n" + table(X, PSI, np.r_[X, X], np.r_[U, U], fill="NaN"),
    "padded with dashes": "x psi r V\n" + table(X, PSI, np.r_[X, X], np.r_[U, U], fill="--"),
    "short with spaces": "x psi r V\n" + table(X, PSI, X[::3], U[::3]),
    "short in fixed widths": "x psi r V\n" + table(X, PSI, np.r_[X, X + 20], np.r_[U, U], fill=" " * 16),
    "a slope from differences": table(X, PSI, np.diff(PSI)),
    "parameters beside": "x,psi,omega,A\n" + table(X, PSI, [4], [-10], mark=","),
    "a short slope in arrays": npz({"x": X, "psi": PSI, "dpsi": np.diff(PSI)}),
    "null at the end": json.dumps({"x": [*X, None], "psi": [*PSI, None], "V": [*U, 1]}),
}


@pytest.mark.parametrize("form", TEXTS)
def test_text(form, read):
    check(read(TEXTS[form]))


def test_what_was_skipped_or_rearranged_is_noted(read):
    assert "Line 101 ('12 iterations')" in read(TEXTS["a count after"]).notes[0]
    assert "100 rows of 4 columns" in read(TEXTS["wrapped 3 1"]).notes[0]


def without(text, k):
    lines = text.splitlines(keepends=True)
    return "".join(lines[:k] + lines[k + 1 :])


UNCLEAR = {
    "a lost line of a record": (without(TEXTS["wrapped 3 1"], 51), "line "),
    "a lost line of an array": (without(TEXTS["wrapped arrays"], 50), "line "),
    "two tables": (PLAIN + "second run\n" + table(X, OTHER), "line 101"),
    "cut in a row": (table(X, PSI, SLOPE)[:-22], "line 100 has 2 values"),
    "a hole": ("x,psi\n" + table(X, PSI, mark=",").replace(f"{PSI[50]:16.8e}", ""), "line 52.*missing"),
    "x ended first": ("x psi r V\n" + table(X, PSI, np.r_[X, X], np.r_[U, U]), "from line 102.*spaces"),
    "a middle column ended": ("x V psi\n" + table(X, U[:60], PSI), "from line 62.*spaces"),
    "two sets": (grace((X, OTHER), (X, PSI)), "--columns"),
    "unequal arrays": (npz({"x": X, "psi": PSI[1:]}), "has 100 values.*has 99"),
}


@pytest.mark.parametrize("form", UNCLEAR)
def test_refusals(form, read):
    with pytest.raises(InputError, match=UNCLEAR[form][1]):
        read(UNCLEAR[form][0])


def test_a_set_of_grace_is_chosen_by_its_columns(read):
    check(read(UNCLEAR["two sets"][0], "3,4"))


RECORDS = {
    "arrays": [[X], [PSI]],
    "a header": [[b"a soliton".ljust(80)], [100], [np.array([4.0, -10.0])], [X], [PSI], [SLOPE]],
    "one record": [[X, PSI]],
    "a count first": [[100, X, PSI, SLOPE]],
    "a count and parameters first": [[100, np.array([4.0, -10.0]), X, PSI]],
    "points in one record": [[ROWS[:, :3].ravel()]],
    "a record for each point": [[100], *([row[:2]] for row in ROWS)],
    "numbered points": [[k, row[:3]] for k, row in enumerate(ROWS, 1)],
    "y(2, n)": [[X], [Y.T.ravel()]],
    "y(n, 2)": [[X], [Y.ravel()]],
    "complex": [[X], [PSI.astype(complex).view(float)]],
}


def unformatted(records, marker="<u4", real="f8"):
    def packed(item):
        kind = marker[0] + ("i4" if isinstance(item, int) else real)
        return item if isinstance(item, bytes) else np.array(item, kind).tobytes()

    bodies = [b"".join(map(packed, record)) for record in records]
    return b"".join(body.join([np.array(len(body), marker).tobytes()] * 2) for body in bodies)


@pytest.mark.parametrize("form", RECORDS)
def test_unformatted_records(form, read):
    for marker in "<u4", ">u4", "<u8", ">u8":
        for real in "f4", "f8":
            check(read(unformatted(RECORDS[form], marker, real)))


def test_unformatted_records_packed_cut_or_without_x(read):
    data = unformatted(RECORDS["arrays"])
    check(read(gzip.compress(data)))
    for broken in (
        data[:-2],
        data[:-4],
        data[:-100],
        unformatted([[PSI], [SLOPE]]),
        unformatted([[1, 2, 3, 4]]),
    ):
        with pytest.raises(InputError, match="unformatted Fortran"):
            read(broken)
