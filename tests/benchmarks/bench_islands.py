"""The Islands view's first picture, with nothing cached but the kernels, against its half second."""

from functools import partial
from itertools import count

from gapsol_tui.features.islands.job import Order, picture
from gapsol_tui.features.islands.options import IslandsOptions
from gapsol_tui.features.islands.plot import Scene
from solver import Equation
from tests.benchmarks.measure import Row, side_by_side

_FRESH = count()


def first_picture(omega, A):
    equation = Equation(omega + 1e-9 * next(_FRESH), A)
    return next(
        filter(
            None, picture(Order(equation, Scene(IslandsOptions(layers="umwo"), word=(1, -1)), None, (85, 17)))
        )
    )


def rows():
    cases = (1, -3), (4, -10), (20, -50)
    times = side_by_side(*(partial(first_picture, *case) for case in cases), rounds=5)
    for (omega, A), time in zip(cases, times, strict=True):
        yield Row(f"the first picture of the islands at ω = {omega}, A = {A}", time, "allowed", 0.5)
