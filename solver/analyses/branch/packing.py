"""A profile in a small part of its memory: a branch has hundreds, and near a band each is very wide."""

import functools
from dataclasses import dataclass

import numpy as np

from solver.linear.floquet import Lattice
from solver.orbit.newton import first_half, linearise
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array

_EVERY = 4
"""One node in so many is kept. Over the three segments after it, an error grows by less than five times."""


@dataclass(frozen=True, eq=False)
class Packed:
    """A `Profile` that is `kept` from `count` nodes: all of its chain, or with a `parity` the first half.

    Its `lattice` is that of one cell, whose table is short. `decay` is that of the slower tail.
    """

    lattice: Lattice
    kept: Array
    count: int
    parity: int
    M: int
    K: int
    decay: float


def pack(profile: Profile) -> Packed:
    parity = profile.chain.parity
    own = first_half(profile.chain.nodes, parity)
    short, decay = profile.lattice.between(0, 2), slowest_decay(profile.lattice)
    return Packed(short, own[::_EVERY].copy(), len(own), parity, profile.M, profile.K, decay)


def slowest_decay(lattice: Lattice) -> float:
    return min(lattice.left.decay, lattice.right.decay)


@functools.lru_cache(maxsize=2)
def unpack(packed: Packed) -> Profile:
    wells = (packed.count - 1) * (2 if packed.parity else 1) // packed.lattice.model.steps
    lattice, own = packed.lattice.between(1 - packed.M, 1 - packed.M + wells), np.zeros((packed.count, 2))
    own[::_EVERY] = packed.kept
    for k in range(1, _EVERY):
        # While the next node is zero, a segment's defect is where it lands.
        own[k::_EVERY] = linearise(lattice.model, own, lattice.direction)[1][k - 1 :: _EVERY]
    chain = linearise(lattice.model, own, lattice.direction)[0].unfolded(packed.parity)
    return Profile(lattice, chain, packed.M, packed.K)
