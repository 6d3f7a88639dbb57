"""A profile in a small part of its memory: a branch has hundreds, and near a band each is very wide."""

import functools
from dataclasses import dataclass

import numpy as np

from solver.linear.floquet import Lattice
from solver.orbit.newton import linearise, reflect
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array

_EVERY = 4
"""One node in so many is kept. Over the three segments after it, an error grows by less than five times."""


@dataclass(frozen=True, eq=False)
class Packed:
    """A `Profile` whose chain had `count` nodes. With a `parity`, only the first half is `kept`."""

    lattice: Lattice
    kept: Array
    count: int
    parity: int
    M: int
    K: int


def pack(profile: Profile) -> Packed:
    nodes, parity = profile.chain.nodes, profile.chain.parity
    return Packed(
        profile.lattice, _own(nodes, parity)[::_EVERY].copy(), len(nodes), parity, profile.M, profile.K
    )


@functools.lru_cache(maxsize=2)
def unpack(packed: Packed) -> Profile:
    lattice, nodes = packed.lattice, np.zeros((packed.count, 2))
    own = _own(nodes, packed.parity)
    own[::_EVERY] = packed.kept
    for k in range(1, _EVERY):
        # While the next node is zero, a segment's defect is where it lands.
        own[k::_EVERY] = linearise(lattice.model, own, lattice.direction)[1][k - 1 :: _EVERY]
    if packed.parity:
        reflect(nodes, packed.parity)
    chain = linearise(lattice.model, nodes, lattice.direction, packed.parity)[0]
    return Profile(lattice, chain, packed.M, packed.K)


def _own(nodes: Array, parity: int) -> Array:
    """The nodes that are no mirror image of earlier ones."""
    return nodes[: len(nodes) // 2 + 1] if parity else nodes
