"""The anchored search against the paper's own algorithm."""

from functools import partial

from tests.benchmarks.measure import Row, seconds, side_by_side
from tests.benchmarks.peers import GAP_2, fresh_solve


def rows():
    fresh_solve(GAP_2[0], [1], method="paper", M=2, K=1)
    ours = partial(fresh_solve, *GAP_2, M=3, K=3)
    ours()
    theirs = seconds(partial(ours, method="paper"))
    yield Row(
        "the gap 2 example, M = K = 3", *side_by_side(ours, rounds=21), "`--method paper`", theirs, 1 / 1000
    )
