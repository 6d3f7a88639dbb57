"""Starts other than the soliton at rest: a kicked one, a pair, and a given Ψ."""

import cmath
from collections.abc import Generator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import make_interp_spline

from solver.analyses.evolution.box import Box, Field
from solver.analyses.evolution.choosing import MAX_SIZE, choose_box
from solver.analyses.evolution.perturbations import noise, perturbed
from solver.analyses.evolution.run import Run
from solver.errors import InputError
from solver.model.records import Progress
from solver.model.settings import Settings
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array
from solver.solutions.soliton import Soliton, profile_of
from solver.solutions.solving import rough_solve

Initial = tuple[ArrayLike, ArrayLike]
"""x and Ψ."""

_DEGREE = 7
_RESOLVED = 1e-7


class Launch(NamedTuple):
    """`field` is the start, and `reference` the same without noise."""

    box: Box
    reference: Field
    field: Field


def launch(
    soliton: Soliton, profile: Profile, run: Run, initial: Initial | None
) -> Generator[Progress, None, Launch]:
    if run.mode:
        raise InputError("the unstable mode is that of one soliton at rest: start from noise", "mode")
    if initial is not None:
        return _given(profile, run, initial)
    equation, box = soliton.equation, choose_box(profile, run)
    psi = profile.at(box.x)[0]
    noisy = perturbed(box, psi, noise(profile, box, run.seed), run.noise)
    if not run.pair:
        wave = np.exp(1j * run.kick * box.x)
        return Launch(box, psi * wave, noisy * wave)
    distance = run.pair * equation.medium.d
    if not equation.medium.uniform and (run.pair % 1 or run.pair * equation.cells.count < profile.length):
        least = -(-profile.length // equation.cells.count)
        raise InputError(f"in a lattice, pair must be a whole number of periods, from {least} on", "pair")
    if equation.medium.W:
        there = equation.at(first_cell=equation.first_cell + int(run.pair) * equation.cells.count)
        second = profile_of((yield from rough_solve(there, soliton.code, Settings()))).at(box.x)[0]
    else:
        second = profile.at(box.x - distance)[0]
    # The phase is the one at which the two meet.
    wave = np.exp(1j * run.kick * (box.x - (equation.well(1) + equation.well(profile.length) + distance) / 2))
    other = second * wave.conj() * cmath.exp(1j * run.phase)
    return Launch(box, psi * wave + other, noisy * wave + other)


def _given(profile: Profile, run: Run, initial: Initial) -> Launch:
    """A spline through the samples, and 0 beyond them."""
    if run.pair:
        raise InputError("a given start takes the place of both solitons: leave pair out", "pair")
    x, values = _checked(initial)
    spline, box = make_interp_spline(x, values, _DEGREE), choose_box(profile, run, covered=(x[0], x[-1]))
    finest = box.equation.medium.d / np.diff(x).min()
    while True:
        inside = np.abs(box.x - box.x.clip(x[0], x[-1])) < 1e-9 * box.equation.medium.d
        field = np.where(inside, spline(box.x), 0) * np.exp(1j * run.kick * box.x)
        enough = field.any() and (box.ripple(field) < _RESOLVED or box.points >= finest)
        if enough or run.points or 2 * box.size > MAX_SIZE or box.points > 256:
            break
        box = replace(box, points=2 * box.points)
    if not field.any():
        raise InputError("the start is 0 at every point of the grid: check Ψ, and the units of x", "initial")
    return Launch(box, field, field)


def _checked(initial: Initial) -> tuple[Array, Field]:
    try:
        x, values = (np.asarray(column, dtype=complex) for column in initial)
    except (TypeError, ValueError):
        raise InputError("the start must be two lists of numbers, x and Ψ", "initial") from None
    if x.ndim != 1 or x.shape != values.shape or len(x) <= _DEGREE:
        raise InputError(f"the start needs {_DEGREE + 1} or more values of x, and one Ψ for each", "initial")
    if x.imag.any() or not (np.abs([x, values]) < 1e50).all():
        raise InputError("the start's x must be real, and all its numbers finite", "initial")
    order = np.argsort(x.real)
    if not np.diff(x.real[order]).all():
        raise InputError("an x of the start comes twice: give one Ψ for each", "initial")
    return x.real[order], values[order]
