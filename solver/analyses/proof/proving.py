"""Finding the certificate of one state. Nothing here is trusted: the checker has the last word."""

import math
from collections.abc import Generator, Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

import gmpy2
import numpy as np

from solver.analyses.proof.certificates import new_certificate
from solver.analyses.proof.checker import DIRECTION_BITS
from solver.analyses.proof.checking import verified
from solver.analyses.proof.orbits import (
    DOUBLE_DIGITS,
    Layout,
    Orbit,
    State,
    Table,
    allowance,
    find_orbit,
    layout_of,
    sound_layout,
    useful_digits,
    whole,
)
from solver.analyses.proof.placing import Box, Placing, place, refuse_unprovable
from solver.analyses.proof.radii import Steps, edges, least_radii
from solver.analyses.proof.record import Certificate, NotProvedError, Proof
from solver.analyses.proof.series import TERMS, bending, evaluator, expand
from solver.errors import InputError, NoSolutionError
from solver.flow.precise_taylor import PreciseFlow
from solver.model.codes import Code
from solver.model.equation import Equation
from solver.model.records import Progress
from solver.model.settings import Settings
from solver.model.steps import last_step
from solver.numbers.shielding import shielded
from solver.runtime.arrays import Array
from solver.solutions.solving import rough_solve
from solver.solutions.states import BoundedState

_RESCUE_DIGITS = 24
_SHARP = 1e-10
"""Boxes wider than this, relative to the peak, are found again with `_RESCUE_DIGITS`."""
_BATCH = 400
_TUBES = [10.0**-n for n in range(6, 17)]
"""Relative to the peak. A wider tube says more about uniqueness, and a narrower one is easier to prove."""
_WIDER_TUBES = 1e-2, 3e-3, 1e-3, 1e-4, 1e-5
_BOX_TUBES = 1e-5, 1e-4, 1e-3, 3e-3, 0.006, 0.012, 0.02, 0.03, 0.045, 0.07
_BOX_DIGITS = 7
_WIDENING_COST = 1.1
"""Once there are boxes, a wider tube is taken if it raises their reach by no more than this factor."""


def prove(state: State, *, unstable: bool = False) -> Proof:
    """Prove that a true solution lies near a soliton, a periodic state or a wall.

    With `unstable`, also prove that the soliton has a real eigenvalue λ > 0.
    Raises `NoSolutionError` if the proof fails, which does not mean that there is no such solution.
    """
    return last_step(proof_steps(state, unstable), Proof)


@shielded
def proof_steps(state: State, unstable: bool = False) -> Iterator[Progress | Proof]:
    """Signs of life, and then the proof. To cancel, stop iterating."""
    if not isinstance(state, State):
        raise InputError("this needs a soliton, a periodic state or a wall")
    refuse_unprovable(state.equation)
    intervals: list[list[Decimal]] = []
    if unstable:
        if isinstance(state, BoundedState):
            raise InputError("instability is proved only for a soliton", "unstable")
        # Its kernels are not loaded for any other proof.
        from solver.analyses.proof.unstable import eigenvalue_intervals

        intervals = yield from eigenvalue_intervals(state)
    yield Progress("finding a certificate")
    digits = useful_digits(state)
    try:
        layout = yield from sound_layout(state)
        try:
            proof = yield from _attempt(state, layout, digits, intervals)
        except _BluntError:
            proof = yield from _attempt(state, layout, max(digits, _RESCUE_DIGITS), intervals)
    except NotProvedError:
        raise
    except NoSolutionError as error:
        raise NotProvedError(f"the profile could not be improved for a proof ({error})") from None
    yield proof


class _BluntError(Exception):
    """Near a fold or a band, the rounding error is magnified so much that more digits are needed."""


def _attempt(
    state: State, layout: Layout, digits: int, intervals: list[list[Decimal]]
) -> Generator[Progress, None, Proof]:
    orbit = yield from find_orbit(layout, digits)
    certificate = yield from _certificate(state, orbit)
    try:
        return (yield from verified(certificate, _wells(orbit), intervals))
    except NotProvedError:
        if digits < _RESCUE_DIGITS:
            raise _BluntError from None
        raise


def _wells(orbit: Orbit) -> tuple[int, int]:
    """The first symbol's left border and a well's width, in the certificate's half steps."""
    steps = orbit.profile.lattice.grid.steps
    return steps // 2 - orbit.first, steps


def soliton_in_box(centre: Equation, code: Code, box: Box) -> Generator[Progress, None, Proof | None]:
    """None if the box is too wide for a proof, or for that of the code. Raises if its centre has none."""
    soliton, proof = (yield from rough_solve(centre, code, Settings(digits=_BOX_DIGITS))), None
    orbit = yield from find_orbit(layout_of(soliton), DOUBLE_DIGITS, _BOX_DIGITS)
    with suppress(NotProvedError):
        proof = yield from verified((yield from _certificate(soliton, orbit, box)), _wells(orbit))
        if proof.reading:
            return proof
    for step in proof_steps(soliton) if proof or _is_narrow(box, centre) else ():
        if isinstance(step, Progress):
            yield step
        elif not step.reading:
            return proof
    return None


def _is_narrow(box: Box, centre: Equation) -> bool:
    """Then a failure is worth a look at the centre."""
    return bool(box.spread(centre, np.ones(1))[0] < 1e-4)


class _Polynomials(NamedTuple):
    """ψ in whole units, with its value and slope at t = −1, 0 and 1; the rest is in doubles."""

    psi: list[list[int]]
    values: Table
    residual: Array
    height: Array
    directions: Array
    stiffness: Array
    strength: Array
    doubt: Array
    spread: Array | None = None
    """How far v may be from its value at the centre of a box of parameters."""


def _certificate(
    state: State, orbit: Orbit, box: Box | None = None
) -> Generator[Progress, None, Certificate]:
    grid, peak = orbit.profile.lattice.grid, orbit.profile.peak
    S = grid.steps * grid.cells.count // 2
    bits = math.ceil((orbit.digits + 8) * math.log2(10) + max(-math.log2(peak), 0))
    placing = place(orbit.profile.lattice, orbit.first, 2, bits, len(orbit.states) // S)
    polynomials = yield from _polynomials(orbit, placing, bits)
    if box:
        spread = box.spread(state.equation, np.resize(placing.half, len(orbit.states)))
        residual = polynomials.residual + spread * polynomials.height * 2.0**bits
        polynomials = polynomials._replace(residual=residual, spread=spread)
    radii, tube, cut = yield from _boxes(orbit, placing, polynomials, bits)
    steps: list[dict[str, Any]] = []
    for start in range(0, len(orbit.states), _BATCH):
        part = slice(start, start + _BATCH)
        unstable, stable = (_trimmed(table, cut[part, None]) for table in polynomials.directions[:, part])
        steps += (
            {"psi": p, "unstable": u, "stable": s, "radii": [int(r_u), int(r_s)], "tube": tube}
            for p, u, s, r_u, r_s in zip(
                polynomials.psi[part], unstable, stable, *radii[:, part], strict=True
            )
        )
        yield Progress("finding a certificate")
    kind = layout_of(state).kind
    return new_certificate(
        state.equation,
        kind,
        code=list(state.code),
        **(
            {"left": list(state.left), "right": list(state.right)}
            if isinstance(state, BoundedState) and kind == "wall"
            else {}
        ),
        **placing.keys,
        allowance=0 if box else (yield from allowance(state, orbit, placing, polynomials.values, bits)),
        **(box.keys if box else {}),
        **({} if kind == "periodic" else {"loops": list(orbit.loops)}),
        cells=[
            {**(placing.own[n] if placing.own else {}), "steps": steps[n * S : (n + 1) * S]}
            for n in range(len(steps) // S)
        ],
    )


def _polynomials(orbit: Orbit, placing: Placing, bits: int) -> Generator[Progress, None, _Polynomials]:
    lattice, count = orbit.profile.lattice, len(orbit.states)
    model, S = lattice.model, placing.keys["steps"]
    nodes, live = orbit.first + 1 + 2 * np.arange(count), np.ones(count, bool)
    half = np.resize(placing.half, count)
    live[: orbit.loops[0] * S], live[-orbit.loops[1] * S :] = not orbit.zero[0], not orbit.zero[1]
    states = orbit.states.astype(float) * live[:, None]
    psi: list[list[int]] = []
    parts = []
    for start in range(0, count, _BATCH):
        part = slice(start, start + _BATCH)
        series = expand(
            model,
            orbit.first - orbit.launch + 2 * start,
            2,
            half[part],
            states[part],
            orbit.directions[:, part],
        )
        sizes = np.abs(series.psi)
        height, residual = sizes.sum(axis=1), np.zeros(len(sizes))
        if orbit.digits == DOUBLE_DIGITS:
            # The coefficients' rounding, that of U − ω, and the terms that the series leaves out.
            rounding = sizes[:, 2:] @ np.arange(2, TERMS) ** 2 + height * (series.stiffness + 0.1)
            left_out = sizes[:, -2:].sum(axis=1) * TERMS**2 / 4 + height * series.doubt
            residual = (2.0**-50 * rounding + left_out) * 2.0**bits
            psi += map(_without_zeros, whole(series.psi, bits).tolist())
        parts.append((residual, height, series.directions.transpose(1, 0, 2), *series[2:]))
        yield Progress("finding a certificate", start / count)
    if orbit.digits > DOUBLE_DIGITS:
        with gmpy2.context(precision=bits + 32):
            flow = PreciseFlow(lattice.equation, lattice.grid, bits + 32)
            for n, (node, state) in enumerate(zip(nodes.tolist(), orbit.states, strict=True)):
                psi.append(_precise(flow, node, tuple(state), bits) if live[n] else [])
                yield Progress("finding a certificate", n / count)
    residual, height, directions, stiffness, strength, doubt = map(np.concatenate, zip(*parts, strict=True))
    # Cutting each coefficient to whole units, and the checker's remainder of U and g.
    residual += live * ((np.array([len(p) for p in psi]) + 3) ** 3 / 2 + 8 * height * (1 + stiffness))
    residual += height * (placing.leak * 2.0**bits)
    values = np.empty((count, 6), object)
    weights = evaluator(max(map(len, psi))).astype(object)
    for n, p in enumerate(psi):
        values[n] = np.array(p, object) @ weights[: len(p)] if p else 0
        if n % 100 == 0:
            yield Progress("finding a certificate")
    return _Polynomials(
        psi, values.reshape(-1, 3, 2), residual, height, directions.swapaxes(0, 1), stiffness, strength, doubt
    )


def _precise(flow: PreciseFlow, node: int, state: Any, bits: int) -> list[int]:
    expansion = flow.expand(node, state)
    shift = flow.bits - bits - expansion.exponent
    return _without_zeros([int(gmpy2.t_div_2exp(c, shift)) for c in expansion.psi])


def _without_zeros(coefficients: list[int]) -> list[int]:
    while coefficients and not coefficients[-1]:
        coefficients.pop()
    return coefficients


def _kept(directions: Array, cut: Array) -> Array:
    """The coefficients in whole units, without the last ones where they add up to less than `cut`."""
    rest = np.cumsum(np.abs(directions[..., ::-1]) * np.arange(TERMS, 0, -1) ** 2, axis=-1)[..., ::-1]
    return np.rint(np.where(rest > cut, directions, 0) * 2.0**DIRECTION_BITS)


def _trimmed(directions: Array, cut: Array) -> list[list[int]]:
    return [_without_zeros(row) for row in _kept(directions, cut).astype(np.int64).tolist()]


def _boxes(
    orbit: Orbit, placing: Placing, found: _Polynomials, bits: int
) -> Generator[Progress, None, tuple[Array, int, Array]]:
    """The radii, a wide tube that has them, and where the directions' series may be cut."""
    lattice, peak = orbit.profile.lattice, orbit.profile.peak
    model = lattice.model
    loops = (orbit.loops[0] * placing.keys["steps"], orbit.loops[1] * placing.keys["steps"])
    sources, targets = edges(len(found.psi), loops)
    half, widths = (np.resize(a, len(found.psi)) for a in (placing.half, np.array(placing.widths, object)))
    # In whole numbers, since a thin step magnifies the rounding of a slope.
    gaps = found.values[sources, 2] * np.column_stack((widths[sources], widths[targets]))
    gaps -= found.values[targets, 0] * widths[sources, None]
    misses, ratios = (gaps / widths[sources, None]).astype(float), half[targets] / half[sources]
    ends = (found.directions @ evaluator(TERMS)).transpose(1, 2, 0)
    sizes = np.abs(found.directions).sum(axis=2).T
    steps = Steps(ends[:, :2], ends[:, 4:], sizes, found.stiffness, found.residual, misses, ratios)
    # The rounding of the directions, and the terms that their series leave out.
    noise = (
        TERMS**3 / 12 * 2.0**-DIRECTION_BITS + np.abs(found.directions[..., -2:]).sum(axis=2).T * TERMS**2
    ) / sizes + (placing.leak + 10 * found.doubt[:, None])
    for loop, wobble in zip((np.s_[: loops[0]], np.s_[-loops[1] :]), orbit.wobbles, strict=True):
        noise[loop] += 4 * wobble * half[loop, None] ** 2

    def least(tube: float, cut: Array) -> Generator[Progress, None, tuple[Array, float] | None]:
        yield Progress("finding a certificate")
        drift = bending(model, found.strength, half, found.height + tube) * tube
        drift += (noise + 3 * cut[:, None] / sizes).max(axis=1)
        boxes = least_radii(steps, loops, drift, cut / 4 + TERMS * 2.0**-DIRECTION_BITS)
        return (np.ceil(boxes[0]), boxes[1].max() / 2.0**bits) if boxes else None

    if found.spread is not None:
        noise += found.spread[:, None]
        for tube in (peak * relative for relative in _BOX_TUBES):
            if (boxes := (yield from least(tube, cut := 1e-6 * half))) and boxes[1] < tube / 1.2:
                return boxes[0], int(tube * 2.0**bits), cut
        raise NotProvedError("the box of parameters is too wide")
    for tube in (peak * relative for relative in _TUBES):
        cut = 1e-3 * tube / peak * half
        if boxes := (yield from least(tube, cut)):
            radii, reach = boxes
            if orbit.digits < _RESCUE_DIGITS and reach > min(tube / 3, _SHARP * peak):
                raise _BluntError
            for wider in (peak * relative for relative in _WIDER_TUBES):
                if (boxes := (yield from least(wider, cut))) and boxes[1] < _WIDENING_COST * reach:
                    return boxes[0], int(wider * 2.0**bits), cut
            return radii, int(tube * 2.0**bits), cut
    (u, du), (s, ds) = orbit.directions.transpose(0, 2, 1)
    angles = np.abs(u * ds - s * du)
    x = lattice.grid.x(np.array([orbit.first + 1 + 2 * angles.argmin()]))[0]
    raise NotProvedError(
        f"no boxes satisfy both the stable and the unstable inequality: at x = {x:.5g} the two directions are"
        f" only {angles.min():.1g} apart, as happens near a fold or a band"
    )
