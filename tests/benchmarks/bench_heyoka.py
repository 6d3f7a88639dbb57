"""The two integrators against heyoka's. It needs the `benchmark` extra."""

import math
from functools import partial

import heyoka
import numpy as np

from solver import Equation
from solver.flow.coefficients import make_model
from solver.flow.orbits import TOLERANCE, carry
from solver.numbers.multiprecision import bits_for
from tests.benchmarks.measure import Row, side_by_side
from tests.benchmarks.peers import GAP_3, fresh_solve


def system(equation):
    psi, dpsi = heyoka.make_vars("psi", "dpsi")
    force = float(equation.A) * heyoka.cos(2 * heyoka.time) - float(equation.omega) + psi * psi
    return [(psi, dpsi), (dpsi, force * psi)]


def batch():
    equation = Equation(1, -3)
    states = np.random.default_rng(0).uniform(-0.1, 0.1, (1000, 2))
    model, _ = make_model(equation)
    ours = partial(carry, model, 0, states, np.array([float(model.steps)]), 1e6)

    def peer(size):
        integrator = heyoka.taylor_adaptive_batch(
            system(equation), np.zeros((2, size)), tol=TOLERANCE, fast_math=True
        )
        state, batches = integrator.state, [states[k : k + size].T.copy() for k in range(0, 1000, size)]

        def call():
            for start in batches:
                state[:] = start
                integrator.set_time(0.0)
                integrator.propagate_until(math.pi)

        call()
        assert np.abs(state.T - ours()[0, -size:]).max() < 1e-13
        return call

    # heyoka gets the best of several batch sizes; the wider ones also spread the cost of calling it.
    time, *theirs = side_by_side(ours, *map(peer, (4, 8, 20, 40)), rounds=51)
    return Row("one period, per orbit, in a batch of 1,000", time / 1000, "heyoka", min(theirs) / 1000)


def eighty_digits():
    ours = partial(fresh_solve, *GAP_3, M=3, K=3, digits=80)
    soliton, bits = ours(), bits_for(80)
    x, psi, dpsi = ([heyoka.real(str(column[k]), bits) for k in (0, -1)] for column in soliton.samples())
    integrator = heyoka.taylor_adaptive(
        system(GAP_3[0]), [psi[0], dpsi[0]], fp_type=heyoka.real, compact_mode=True
    )

    def theirs():
        integrator.state[:], integrator.time = [psi[0], dpsi[0]], x[0]
        integrator.propagate_until(x[1])
        assert abs(float(integrator.state[0] / psi[1]) - 1) < 1e-12

    time, peer = side_by_side(ours, theirs, rounds=3)
    return Row("the gap 3 example to 80 digits, M = K = 3", time, "one heyoka integration", peer, 4)


def rows():
    yield batch()
    yield eighty_digits()
