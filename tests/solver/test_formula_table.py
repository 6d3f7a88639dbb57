import pickle

import numpy as np
import pytest
from flint import arb

from solver.errors import InputError
from solver.formula import Table, bind, parse_formula, parse_table
from solver.numbers.balls import precision

PI = np.pi
PERIOD = bind(parse_formula("pi"), {})
FINE = np.linspace(-4, 4, 4001)
SHAPES = {
    "ratchet": lambda x: -12 * np.cos(2 * x) + 3 * np.sin(4 * x),
    "wells": lambda x: -np.exp(3 * np.cos(2 * x)),
    "kink": lambda x: 5 * abs(np.sin(x - 0.3)),
    "step": lambda x: 8.0 * (np.cos(2 * x - 0.1) < 0),
}


def sample(shape, x, form=".12g"):
    return Table([f"{v:{form}}" for v in x], [f"{v:{form}}" for v in SHAPES[shape](x)])


def grid(kind, count):
    x = np.arange(count + (kind in ("closed", "uneven"))) + 0.5 * (kind == "middles")
    if kind == "uneven":
        x[1:-1] += np.random.default_rng(count).uniform(-0.35, 0.35, count - 1)
    return x * PI / count


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("kind", ["closed", "open", "middles", "uneven"])
def test_the_error_covers_the_truth(shape, kind):
    for count in (16, 50, 200):
        for form in (".12g", ".4f", ".17g"):
            table = sample(shape, grid(kind, count), form)
            f = table.function(PERIOD)
            assert (abs(f(FINE) - SHAPES[shape](FINE)) <= f.error(FINE)).all(), (count, form)
            # Flat ends do not tell whether the last row repeats the first.
            assert table.has_period(PI) or shape == "step", (count, form)


def test_smooth_even_rows_have_no_breaks_and_keep_their_digits():
    f = sample("ratchet", grid("closed", 200)).function(PERIOD)
    assert not f.breaks(-9, 9) and f.error(FINE).max() < 2e-9


def test_an_unmarked_step_does_not_ring():
    values = sample("step", grid("closed", 64)).function(PERIOD)(FINE)
    assert values.min() >= -1e-14 and values.max() <= 8 + 1e-14


def test_a_repeated_x_is_a_jump():
    f = Table([0, 0.7, 0.7, 1], [0, 0, 90, 90]).function(bind(parse_formula("1"), {}))
    assert [one.x for one in f.breaks(-0.5, 1)] == pytest.approx([-0.3, 0, 0.7, 1])
    assert list(f.series(np.array([0.7, 0.7]), np.array([0.5, 0.8]), 2, 1.0).ravel()) == [0, 90, 0, 0]
    assert f.error(FINE).max() < 1e-12
    with precision(300):
        assert abs(f.breaks(1.5, 1.8)[0].ball() * 10 - 17) < 1e-85


@pytest.mark.parametrize("kind", ["closed", "uneven"])
def test_series_in_doubles_and_balls(kind):
    table = sample("wells", grid(kind, 64))
    f, x = table.function(PERIOD), np.array([-7.3])
    series = f.series(x, x, 12, 1e-3)[:, 0]
    assert series.sum() == pytest.approx(f(x + 1e-3)[0], abs=1e-12)
    with precision(200):
        assert [float(c) for c in f.ball_series(arb(x[0]), x[0], 12, arb(1e-3))] == pytest.approx(
            series, abs=1e-12
        )
    assert {f} == {parse_table(table.text).function(PERIOD), pickle.loads(pickle.dumps(f))}


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("0,1;1,2", "4 to 5,000 rows"),
        ("0,1;2,2;1,3;3,1", "row 3"),
        ("0,1;1,2;1,3;1,4;3,1", "three rows"),
        ("0,1;1,nan;2,3;3,1", "row 2"),
        ("0,1;1;2,3;3,1", "x,value"),
        ("0,1;1,2;2,3;3,1", "period of 3,"),
    ],
)
def test_bad_tables(text, says):
    with pytest.raises(InputError, match=says):
        parse_table(text).function(PERIOD)
