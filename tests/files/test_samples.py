"""Reading profiles. The files in stored/ were written in format 1, and must open in every later release."""

import gzip
import io
import json
import os
import zipfile
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from solver import Equation, InputError
from solver.files.readers import contents
from solver.files.readers.samples import read_samples

STORED = Path(__file__).with_name("stored")
X = [-1.5, -0.5, 0.25, 1.0, 2.5, 3.0, 4.5]
PSI = [0.001, -0.25, 1.5, 2.0, -0.125, 0.5, -0.002]


def rows(form, end="\n"):
    return "".join(form.format(x, psi, k) + end for k, (x, psi) in enumerate(zip(X, PSI, strict=True)))


def saved(save, *arrays, **named):
    save(file := io.BytesIO(), *arrays, **named)
    return file.getvalue()


@pytest.fixture
def read(tmp_path):
    def run(data, columns=None):
        (path := tmp_path / "profile").write_bytes(data.encode() if isinstance(data, str) else data)
        return read_samples(path, columns)

    return run


PLAIN = rows("{},{}")
RECORDS = [{"psi": {"imag": 0.0, "real": psi}, "x": x} for x, psi in zip(X, PSI, strict=True)]
OCTAVE = "".join(
    f"# name: {name}\n# type: matrix\n# rows: 7\n# columns: 1\n{rows(form)}\n\n"
    for name, form in (("psi", " {1}"), ("x", " {0}"))
)
FORMS = {
    "commas": PLAIN,
    "padded": rows(" {} , {} ,"),
    "tabs": rows("{}\t{}"),
    "spaces": rows("{:10} {:10}"),
    "semicolons": "x;psi\n" + rows("{};{}").replace(".", ","),
    "decimal commas and spaces": rows("{} {}").replace(".", ","),
    "quoted decimal commas": rows('"{}";"{}"').replace(".", ",").replace(";", ","),
    "fortran": rows("{:14.5E}{:14.5E}").replace("E", "D"),
    "fortran run together": rows("{:12.5E}{:12.5E}"),
    "fortran long exponent": rows("{} {:f}+000"),
    "comments": "% run 3\n! 1 2\n" + rows("{} {} # note") + "# end",
    "title": "Soliton at omega 1, A -3\n7\n\nx,psi\n" + rows("{},{}", "\n,\n\n"),
    "names in a comment": "# psi V x\n" + rows("{1} 7 {0}"),
    "names with units": "ψ(x),label,x [a.u.]\n" + rows("{1},well,{0}"),
    "row numbers": ",0,1\n" + rows("{2},{0},{1}"),
    "true minus": PLAIN.replace("-", "−"),
    "bom and crlf": rows("{},{}", "\r\n").encode("utf-8-sig"),
    "old mac": rows("{},{}", "\r"),
    "utf-16": ("x\tψ\n" + rows("{}\t{}")).encode("utf-16"),
    "utf-16 with no mark": PLAIN.encode("utf-16-be"),
    "code page": ("Größe\n" + PLAIN).encode("cp1252"),
    "a row each": saved(np.savetxt, [X, PSI]),
    "json": json.dumps({"psi": PSI, "x": X, "omega": 1}),
    "npy rows": saved(np.save, [X, PSI]),
    "npy columns": saved(np.save, np.array([X, PSI], dtype=">f8").T),
    "npy fields": saved(np.save, np.rec.fromarrays([PSI, X], names="psi,x")),
    "npz": saved(np.savez, u=np.array(PSI, complex), x=X, mu=1.0, notes=np.array([{}, {}])),
    "npz unnamed": saved(np.savez_compressed, X, PSI),
    "gzip": gzip.compress(PLAIN.encode("utf-16")),
    "backticks": rows("{}`20.\t{}``15.3*^0"),
    "fractions": "".join(f"{Fraction(x)} {Fraction(str(psi))}\n" for x, psi in zip(X, PSI, strict=True)),
    "braces": "(* {1, 2} *)\ndata = {" + rows("{{{},\n {}`}}", ", ")[:-2].replace("125", "1\\\n25") + "};",
    "braces with names": '{{"psi", "x"}' + rows(", {{{1}, {0}}}") + "}",
    "braces on each line": rows("{{{}, {} + 0.*I}}", "\r\n").encode("utf-16"),
    "braces for each": f"psi = {PSI}; x = {X}".replace("[", "{").replace("]", "}"),
    "octave": OCTAVE,
    "octave on windows": OCTAVE.replace("\n", "\r\n").encode("utf-16"),
    "pandas columns": json.dumps({"x": dict(enumerate(X)), "psi": dict(reversed([*enumerate(PSI)]))}),
    "pandas with x as index": json.dumps({"psi": dict(zip(X, PSI, strict=True))}),
    "pandas unnamed": json.dumps({"0": dict(enumerate(X)), "1": dict(enumerate(PSI))}),
    "pandas records": json.dumps(RECORDS),
    "pandas index": json.dumps(dict(enumerate(RECORDS))),
    "pandas table": json.dumps({"schema": {}, "data": [{"index": k} | row for k, row in enumerate(RECORDS)]}),
    "pandas split": json.dumps({"columns": ["u"], "index": X, "data": [[psi] for psi in PSI]}),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(form, read):
    found = read(FORMS[form])
    assert (found.x.tolist(), found.psi.tolist(), found.dpsi, found.equation) == (X, PSI, None, None)


BROKEN = {
    "line 3, column 2: 'l.5' is not": PLAIN.replace(",1.5", ",l.5"),
    "line 1, column 2: '0.0o1'": PLAIN.replace("0.001", "0.0o1"),
    "line 2, column 1: 'n/a'": "x,psi\nn/a,0.1\n" + PLAIN,
    "line 1, column 1: '#DIV/0!'": "#DIV/0!,0.1\n" + PLAIN,
    "line 4, column 2: 'NaN'": PLAIN.replace("2.0", "NaN"),
    "line 8 has 1 value where most have 2": PLAIN + "5.0",
    "line 3 has 3 values": PLAIN.replace(",1.5", ",1,5"),
    "line 3 has '1,500' but line 1": rows("{};{}").replace(";1.5", ";1,500"),
    "line 1 and the rest hold only whole numbers": PLAIN.replace(".", ","),
    "which of its 4 columns": rows("{0} {1} {1} {1}"),
    "which of its 2 columns": rows("{1} {0}"),
    "lost the signs": "x,|psi|^2\n" + PLAIN,
    "ψ is complex": "x,Re psi,Im psi\n" + rows("{0},{1},{2}"),
    "no rows of two or more numbers": rows("{}"),
    "empty": "",
    "not text": bytes(range(256)),
    "line 2 is not JSON": '{"x": [1,\n',
    "pickled": saved(np.save, np.array([X, None], dtype=object)),
    "array is damaged": FORMS["npy rows"][:-8],
    "damaged or cut short": FORMS["npy rows"].replace(b"(2, 7), }" + b" " * 12, b"(2, 7000000000000), }"),
    "archive is damaged": FORMS["npz"][:-30],
    "one list": saved(np.save, PSI),
    "gzip file is damaged": FORMS["gzip"][:-6],
    "unpack it first": b"BZh91AY&SY",
    "line 3, column 1: '1/0'": PLAIN.replace("0.25,", "1/0,"),
    "line 3, column 2: '.1.5.' is not": PLAIN.replace(",1.5", ",(1.5)"),
    "braces are not closed": FORMS["braces"][:-2],
    "'Sqrt.2.', in the list on line 4": FORMS["braces with names"].replace("2.0", "Sqrt[2]"),
    "line 3 has 3 values, and the first 2": FORMS["braces with names"].replace("{1.5", "{1,5"),
    "variable on line 1 is damaged": OCTAVE.replace(" 2.0\n", ""),
    "line 8 .'2.o'. is not 1 number": OCTAVE.replace("2.0", "2.o"),
    "'psi' twice": OCTAVE * 2,
    "same key twice": '{"x": [1], "x": [2]}',
    "value 4 of 'psi'": FORMS["pandas columns"].replace('"3": 2.0, ', ""),
    "solution file of AUTO": " 1 12 9 2 1 1 141 3 286 35 4 12\n" + rows("{0:19.10E}{1:19.10E}{1:19.10E}"),
}


@pytest.mark.parametrize("cause", BROKEN)
def test_refusals(cause, read):
    with pytest.raises(InputError, match=cause):
        read(BROKEN[cause])


@pytest.mark.parametrize(
    "form",
    [
        " ({x}+0j)  ({re:e}{im:+e}j)",
        "{x},({re}+{im}j)",
        "{x}+0i,{re}{im:+}i",
        "{x} {re}{im:+}i",
        "{x} {re:12} {im:+12}i",
        "{x} {re} {sign} {size}im",
        "{x}\t{re}f0 {sign} {size}f0im",
        '{x},"{re}`20. {sign} {size}`20.*^0*I"',
        "{x};{re}`{im:+}`*I",
        "{x} Complex[{re}, {im}]",
        "{x} ( {re:E}, {im:E})",
        "{x},({re},{im:+})",
        "{x} {re} {im}",
    ],
)
def test_complex_text_loses_its_global_phase(form, read):
    turned = np.round(np.array(PSI) * (0.8 + 0.6j), 9).tolist()
    lines = [
        form.format(x=x, re=z.real, im=z.imag, sign="+-"[z.imag < 0], size=abs(z.imag))
        for x, z in zip(X, turned, strict=True)
    ]
    found = read("\n".join(lines))
    assert (found.x.tolist(), found.psi) == (X, pytest.approx(PSI))
    assert any("global phase of 0.644" in note for note in found.notes)


def test_a_complex_slope_is_turned_with_psi(read):
    found = read(saved(np.savetxt, np.array([X, np.multiply(PSI, 1j + 2), np.multiply(X, 1j + 2)]).T))
    assert found.dpsi == pytest.approx(np.multiply(X, 5**0.5))


def test_a_first_row_with_a_damaged_x_is_noted(read):
    assert read("n/a,0.1\n" + PLAIN).notes == ("Line 1 ('n/a,0.1') is not a sample, and was skipped.",)


def test_multiples_of_pi(read):
    found = read("{{-2*Pi, 0}, {(-3*Pi)/2, 1}, {-1/2*Pi, 2}, {0, 3}, {Pi/4, 2}, {Pi, 1}}")
    assert found.x / np.pi == pytest.approx([-2, -1.5, -0.5, 0, 0.25, 1])


def test_columns_by_name_or_number(read):
    text = "t,r,a,b\n" + rows("0.5,{0},{2},{1}")
    for columns in "r,b,a", "2, 4, 3":
        found = read(text, columns)
        assert (found.x.tolist(), found.psi.tolist(), found.dpsi.tolist()) == (X, PSI, list(range(7)))
    for columns in "r", "2,2", "0,1", "2,5", "r,c":
        with pytest.raises(InputError) as refusal:
            read(text, columns)
        assert refusal.value.field == "columns"


def test_too_large_before_or_after_unpacking(read, tmp_path, monkeypatch):
    (path := tmp_path / "huge").touch()
    os.truncate(path, 200_000_001)
    with pytest.raises(InputError, match="over the limit of 200 MB"):
        read_samples(path)
    monkeypatch.setattr(contents, "MAX_BYTES", 10**6)
    with pytest.raises(InputError, match="unpacks to more than the limit of 1 MB"):
        read(saved(np.savez_compressed, x=np.zeros(10**5), psi=np.zeros(10**5)))
    for large in gzip.compress(PLAIN.encode() * 10**5), "# name: x\n# type: range\n0 1e9 1\n":
        with pytest.raises(InputError, match="unpacks to more"):
            read(large)


def test_what_is_not_a_file_of_numbers(read, tmp_path):
    with zipfile.ZipFile(book := io.BytesIO(), "w") as archive:
        archive.writestr("xl/workbook.xml", "")
    with pytest.raises(InputError, match="workbook"):
        read(book.getvalue())
    for path, cause in (tmp_path, "a folder"), (tmp_path / "absent", "no such file"):
        with pytest.raises(InputError, match=cause):
            read_samples(path)


@pytest.mark.parametrize("suffix", ["csv", "json", "npz"])
def test_format_1_still_opens(suffix):
    found = read_samples(STORED / f"format1.{suffix}")
    assert (found.equation, found.code) == (Equation("0.7", "-4.1", g=[1, "0.2"]), (1, -1))
    table = np.loadtxt(STORED / "format1.csv", delimiter=",", skiprows=1)
    assert np.column_stack((found.x, found.psi, found.dpsi)) == pytest.approx(table, abs=1e-5)


def test_an_export_keeps_its_parameters_through_a_spreadsheet(read):
    lines = (STORED / "format1.csv").read_text().splitlines()
    again = [
        '"' + line.replace('"', '""') + '";;' if line[0] == "#" else line.replace(",", ";").replace(".", ",")
        for line in lines
    ]
    found, original = read("\r\n".join(again)), read_samples(STORED / "format1.csv")
    assert (found.equation, found.psi.tolist()) == (original.equation, original.psi.tolist())


@pytest.mark.parametrize(
    ("suffix", "old", "new", "cause"),
    [
        ("csv", "format: 1", "format: 3", "format 3.*upgrade"),
        ("json", '"format": 1', '"format": 3', "format 3.*upgrade"),
        ("csv", '"soliton"', '"branch"', "'branch' result"),
        ("csv", "# A: -4.1\n", "", "has lost A"),
        ("json", '"omega": 0.7', '"omega": null', "header is damaged"),
        ("json", '"profile"', '"other"', "no profile"),
    ],
)
def test_exports_that_cannot_be_used(suffix, old, new, cause, read):
    with pytest.raises(InputError, match=cause):
        read((STORED / f"format1.{suffix}").read_text().replace(old, new))
