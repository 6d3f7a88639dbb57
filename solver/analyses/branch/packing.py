"""A profile in an eighteenth of its memory: a branch has hundreds, and near a band each is very wide."""

import functools
from dataclasses import dataclass

import numpy as np

from solver.linear.floquet import Lattice
from solver.orbit.newton import linearise
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array

_EVERY = 4
"""One node in so many is kept. Over the three segments after it, an error grows by less than five times."""


@dataclass(frozen=True, eq=False)
class Packed:
    """A `Profile` whose chain had `count` nodes."""

    lattice: Lattice
    kept: Array
    count: int
    parity: int
    M: int
    K: int


def pack(profile: Profile) -> Packed:
    nodes = profile.chain.nodes
    return Packed(
        profile.lattice, nodes[::_EVERY].copy(), len(nodes), profile.chain.parity, profile.M, profile.K
    )


@functools.lru_cache(maxsize=2)
def unpack(packed: Packed) -> Profile:
    lattice, nodes = packed.lattice, np.zeros((packed.count, 2))
    nodes[::_EVERY] = packed.kept
    for k in range(1, _EVERY):
        # While the next node is zero, a segment's defect is where it lands.
        nodes[k::_EVERY] = linearise(lattice.model, nodes, lattice.direction)[1][k - 1 :: _EVERY]
    chain = linearise(lattice.model, nodes, lattice.direction, packed.parity)[0]
    return Profile(lattice, chain, packed.M, packed.K)
