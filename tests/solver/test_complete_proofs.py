"""The proof that there are no other bounded solutions."""

import json
from itertools import compress, islice

import numpy as np
import pytest
from flint import arb
from scipy.integrate import solve_ivp

from solver import Equation, InputError, NoSolutionError, check_certificate, prove, prove_all_codes, solve
from solver.analyses.proof import all_codes, checker, completeness, save_certificate
from solver.analyses.proof.checking import verified
from solver.analyses.proof.line import ends_of
from solver.model.steps import finished
from solver.orbit.cell import CellStates

PLAIN = Equation(1, -3)
UNEVEN = Equation(0.2, U="-2.5 cos x + 0.6 sin 2x", period="2pi", kinetic=2, g="1 + 0.3 sin x", quintic=0.2)


def grid_of(equation, level):
    certificate = prove_all_codes(equation).certificate
    line = finished(checker.check(certificate)).line
    grid = next(islice(filter(None, completeness.grids(line, certificate["steps"])), level, None))
    starts = [ends_of(certificate, number) for number in range(0, certificate["steps"], 2)]
    return grid, [float(periods + share) * equation.medium.d for periods, share, _ in starts]


def test_the_proof_is_saved_and_checked(tmp_path):
    save_certificate(prove_all_codes(PLAIN, complete=True), tmp_path / "proof.json")
    proof = check_certificate(tmp_path / "proof.json")
    assert proof.complete and proof.document()["complete"] and "one to one" in proof.statement
    assert "other bounded" not in proof.left_out
    assert "one to one" not in prove_all_codes(PLAIN).statement


@pytest.mark.parametrize("equation", [PLAIN, UNEVEN])
def test_the_tiles_hold_the_solvers_solitons(equation):
    grid, starts = grid_of(equation, 2)
    assert sum(tiles.shape[1] for tiles in grid.tiles) < 0.05 * len(starts) * grid.side**2
    for code in "1,1,1,-1,1,0,-1,-1,0,0,1", "1,-1,1,-1,0,1,0,1":
        soliton = solve(equation, code)
        for start, tiles in zip(starts, grid.tiles, strict=True):
            x = start + equation.medium.d * np.arange(-3, 15)
            points = np.column_stack((soliton(x), soliton.derivative(x))) / grid.limits[:2]
            own = np.floor((points + 1) * grid.side / 2).astype(int)
            assert set(map(tuple, own)) <= set(map(tuple, tiles.T))


def test_a_ball_holds_the_orbits_from_its_corners():
    grid, starts = grid_of(UNEVEN, 0)

    def slope(x, state):
        y, p = state.reshape(2, -1)
        U, g = -2.5 * np.cos(x) + 0.6 * np.sin(2 * x), 1 + 0.3 * np.sin(x)
        return np.append(p, (U - 0.2 + g * y**2 + 0.2 * y**4) * y / 2)

    for k in range(len(starts) - 1):
        balls = completeness.balls_of(grid.tiles[k], grid.side, grid.limits)
        *_, (_, end) = completeness.flow(grid.sections[k], balls, grid.limits)
        for corner in [1, 1], [1, -1], [-1, 1], [-1, -1]:
            start = np.array(balls[:2]) + np.array(balls[2:]) * np.array(corner)[:, None]
            true = solve_ivp(slope, (starts[k], starts[k + 1]), start.ravel(), rtol=1e-10, atol=1e-12).y[
                :, -1
            ]
            assert (np.abs(true.reshape(2, -1) - end[:2]) <= np.array(end[2:])).all()


@pytest.mark.parametrize(
    ("pieces", "kept"),
    [
        ([(1, 0.1)], True),
        ([(-1, 0.1)], False),
        ([(4, 1), (-1, 3.14), (4, 1)], True),
        ([(4, 1), (-1, 2.2), (0.01, 0.1)], False),
    ],
)
def test_the_quadrant_is_kept_only_where_the_exact_matrix_has_one_sign(pieces, kept):
    limits = completeness.Limits(1, 1, 1)
    slices = [
        completeness.Slice(arb(length) / 8, (v, v), (1, 1), (0, 0)) for v, length in pieces for _ in range(8)
    ]
    assert completeness.keeps_quadrant([(piece, 0, 0) for piece in slices], limits) == kept
    # With room for ψ up to 1, the stiffness may be larger by 3, and the difference may not turn at all.
    assert completeness.keeps_quadrant([(piece, -1, 1) for piece in slices], limits) == (pieces == [(1, 0.1)])


def test_a_certificate_that_lacks_a_symbol_is_not_complete(monkeypatch):
    monkeypatch.setattr(completeness, "SIDES", completeness.SIDES[:4])
    assert prove_all_codes(PLAIN, complete=True).complete
    lattice, (symbols, states) = all_codes.alphabet_of(PLAIN, None)
    kept = [symbol != -1 for symbol in symbols]
    some = CellStates(tuple(compress(symbols, kept)), states[kept])
    certificate = finished(all_codes.find_certificate(lattice, some, 100))
    assert finished(verified(certificate)).symbols == (0, 1)
    with pytest.raises(NoSolutionError, match="room for other solutions"):
        finished(verified(certificate | {"complete": True}))


@pytest.mark.parametrize(
    ("proved", "claim", "error", "cause"),
    [
        (lambda: prove(solve(PLAIN, "1")), True, NoSolutionError, "only a proof of all codes"),
        (lambda: prove_all_codes(Equation(-3, -3, g=-1)), True, NoSolutionError, "g > 0"),
        (lambda: prove_all_codes(Equation(0.5, -3, saturation=0.01)), True, NoSolutionError, "saturation"),
        (lambda: prove_all_codes(Equation(2.6, U="8*(mod(x,pi)<1)")), True, NoSolutionError, "jumps"),
        (lambda: prove_all_codes(PLAIN), "yes", InputError, "true or false"),
    ],
)
def test_an_edited_certificate_does_not_become_complete(tmp_path, proved, claim, error, cause):
    save_certificate(proved(), path := tmp_path / "proof.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | {"complete": claim}))
    with pytest.raises(error, match=cause):
        check_certificate(path)


def test_it_fails_where_the_first_level_has_seven_strips():
    with pytest.raises(NoSolutionError, match="not proved"):
        prove_all_codes(Equation(-0.7, -3), complete=True)
