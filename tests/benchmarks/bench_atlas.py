"""The atlas against a branch for each of its codes, which must meet the same events."""

from solver import Equation, atlas, branch, solve
from tests.benchmarks.measure import Row, side_by_side


def rows():
    equation, fates, branches = Equation(1, -3), [], []
    atlas(equation, ["1,1"])

    def together():
        fates[:] = atlas(equation, max_length=5)

    def one_by_one():
        branches[:] = [branch(solve(equation, fate.code), to=-1) for fate in fates]

    ours, theirs = side_by_side(together, one_by_one, rounds=1)
    for fate, found in zip(fates, branches, strict=True):
        kind = "fold" if found.folds else {"mirror": "pitchfork"}.get(found.end, found.end)
        assert (fate.kind, fate.partner) == (kind, (*found.codes, None)[1]), fate
        assert kind == "edge" or abs(float(fate.omega) - (*found.folds, found.points[-1])[0].omega) < 2e-9
    yield Row(
        f"the atlas of up to five symbols at A = -3, {len(fates)} codes",
        ours,
        "their branches",
        theirs,
        1 / 3,
    )
