"""No column and no line of a profile's file is dropped in silence."""

import math

import numpy as np
import pytest

from solver import Equation, InputError, solve
from solver.analyses.identify.identifying import identify_samples
from solver.files.readers.samples import read_samples

EQUATION = Equation(-2, -10)
X = np.linspace(-2 * math.pi, 5 * math.pi, 211)
NOISE = 0.05 * np.random.default_rng(2).normal(size=(2, len(X)))


@pytest.fixture(scope="module")
def columns():
    soliton, hump = solve(EQUATION, [1, -1]), solve(EQUATION, [1])(X - 2 * math.pi)
    psi = soliton(X)
    turned = psi * np.exp(0.7j)
    return {
        "x": X,
        "psi": psi,
        "slope": soliton.derivative(X),
        "hump": hump,
        "small": 0.2 * hump,
        "mixed": turned.imag + hump,
        "abs": np.abs(psi),
        "square": psi**2,
        "re": turned.real,
        "im": turned.imag,
        "re~": turned.real + NOISE[0],
        "im~": turned.imag + NOISE[1],
        "arg": np.angle(turned),
        "arg0": np.angle(psi),
        "degrees": np.angle(turned, deg=True),
        "turns": np.angle(psi) / math.pi,
        "moving": np.angle(psi) + 0.5 * X,
        "zero": 0 * X,
        "lattice": 20 * np.sin(X) ** 2,
    }


@pytest.fixture
def named(tmp_path, columns):
    def run(keys, top="", chosen=None, delimiter=" "):
        table = np.column_stack([columns[key] for key in keys.split()])
        np.savetxt(path := tmp_path / "profile", table, header=top, comments="", delimiter=delimiter)
        *_, found = identify_samples(EQUATION, read_samples(path, chosen))
        return found

    return run


@pytest.mark.parametrize(
    ("keys", "top", "note"),
    [
        ("x abs arg0", "x psi phase", "column 'phase'"),
        ("x abs arg", "x amplitude angle", "global phase of 0.7"),
        ("degrees x abs", "arg(psi) x |psi|", "global phase of 0.7"),
        ("x square turns", "x density phase", "put together"),
        ("x abs arg0", "", "the phase in column 3"),
        ("x abs arg", "", "the phase in column 3"),
        ("x re im", "x real imaginary", "global phase of 0.7"),
        ("x im re", "x psi_i psi_r", "global phase of 0.7"),
        ("x re im", "", "the imaginary part in column 3"),
        ("x re~ im~", "x Re Im", "imaginary part of up to"),
        ("x re~ im~", "", "imaginary part of up to"),
        ("x re im abs arg", "x re im abs arg", "Not used: column 'abs', column 'arg'"),
        ("x psi zero", "", "not the soliton's derivative"),
        ("x psi lattice", "", "not the soliton's derivative"),
        ("x lattice psi square", "x trap psi n", "Not used: column 'trap', column 'n'"),
        ("x psi", "-2.0 -10.0", "Line 1 ('-2.0 -10.0') is not a sample"),
        ("x psi", "-8 -10", "Line 1"),
        ("x psi", "211 -2.0 -10.0", "Line 1"),
        ("x psi", "211\n-2 -10\n0.1 1", "Line 3"),
        ("x psi slope", "0 1 2", "Line 1"),
    ],
)
def test_what_is_used_or_left_out_is_noted(keys, top, note, named):
    found = named(keys, top)
    assert (found.code, found.samples) == ((1, -1), len(X))
    assert note in " ".join(found.notes)


@pytest.mark.parametrize(
    ("keys", "top", "name"),
    [
        ("x psi hump", "x real imaginary", "column 'imaginary'"),
        ("x re mixed", "x Re(psi) Im(psi)", r"column 'Im\(psi\)'"),
        ("x psi hump", "", "column 3"),
        ("x psi small", "", "column 3"),
        ("x psi hump", "x u v", "column 'v'"),
        ("x psi hump", "x psi psi2", "column 'psi2'"),
        ("hump x psi slope", "other x u du", "column 'other'"),
        ("x abs moving", "x psi phase", "column 'phase'"),
    ],
)
def test_another_profile_is_refused_by_name(keys, top, name, named):
    with pytest.raises(InputError, match=name):
        named(keys, top)


def test_a_derivative_or_a_choice_needs_no_note(named):
    assert named("x psi slope").notes == named("x psi hump", chosen="1,2").notes == ()


def test_pandas_numbers_its_columns(named):
    assert named("x psi", "0,1", delimiter=",").distance < 1e-10


def test_arrays(tmp_path, columns):
    np.savez(path := tmp_path / "profile.npz", x=X, psi=columns["psi"] * np.exp(0.7j))
    assert read_samples(path).psi == pytest.approx(columns["psi"])
    np.savez(path, x=X, psi=columns["psi"], x2=X[::2], psi2=columns["hump"][::2])
    with pytest.raises(InputError, match="'psi2' has a hump"):
        read_samples(path)


def test_x_may_cover_its_range_only_once(tmp_path, columns):
    table, path = np.column_stack((X, columns["psi"])), tmp_path / "profile"
    for second in table[::3], table[::-2]:
        np.savetxt(path, np.vstack((table, second + 0.01)))
        with pytest.raises(InputError, match=r"second profile, as x starts again at line 212"):
            read_samples(path)
    for rows in np.roll(table, 100, axis=0), np.random.default_rng(1).permutation(table):
        np.savetxt(path, rows)
        assert len(read_samples(path).x) == len(X)
