"""The check that there are no other bounded solutions. Like `checker`, this has to be trusted.

docs/proofs.md has the proof. At several *sections* of a period, the plane (ψ, ψ') is cut into *tiles*.
Those through which no bounded solution can pass are dropped, and the rest are halved, until they leave so
little room around each symbol that two solutions with the same symbols must be equal.

The tiles move as balls of doubles, thousands at a time. All else is in flint's balls.
"""

from collections.abc import Generator, Iterator, Sequence
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np
from flint import arb
from numpy.typing import NDArray

from solver.analyses.proof.checker import Bounds, enclose
from solver.analyses.proof.curves import Refusal, ball
from solver.analyses.proof.line import Data, Line
from solver.numbers.balls import precision

Array = NDArray[Any]
SIDES = 64, 128, 256, 512, 1024, 2048, 4096
"""The tiles along each side of the grid."""
MOST_TILES = 3_000_000
_STRIDE = 2
"""The certificate's steps from one section to the next."""
_BITS = 200
_PAD = 2.0**-45
"""256 times the rounding of a double. No ball takes as many as 100 operations between two paddings."""


class Slice(NamedTuple):
    """A short stretch of x, on which ψ'' = vψ + gψ³ + qψ⁵ with each coefficient between two numbers."""

    length: arb
    v: tuple[float, float]
    g: tuple[float, float]
    q: tuple[float, float]

    def stiffness(self, least: Any, greatest: Any) -> tuple[Any, Any]:
        """The range of ∂ψ''/∂ψ, where ψ² is between these."""
        low, high = (
            self.v[k] + u * (3 * self.g[k] + 5 * self.q[k] * u) for k, u in enumerate((least, greatest))
        )
        return low, high


class Limits(NamedTuple):
    """Every bounded solution has |ψ| < `psi`, |ψ'| < `slope` and |ψ''| < `force`."""

    psi: float
    slope: float
    force: float
    pads: tuple[float, float] = (0, 0)
    """What covers the rounding of ψ and of ψ' in one slice."""


class Balls(NamedTuple):
    psi: Array
    slope: Array
    psi_radius: Array
    slope_radius: Array


class Grid(NamedTuple):
    """For each section: its slices, the tiles left at its start, and the tiles that each leads to."""

    side: int
    limits: Limits
    sections: list[list[Slice]]
    tiles: list[Array]
    images: list[Array]


def check_complete(certificate: Data, bounds: Bounds) -> Generator[None, None, None]:
    """Raise `Refusal` unless each bounded solution is one of the certificate's."""
    if certificate["claim"] != "all codes":
        raise Refusal("only a proof of all codes can be complete")
    middle = len(range(0, certificate["steps"], _STRIDE)) // 2
    known = coded_balls(certificate, bounds.line, middle * _STRIDE)
    for grid in grids(bounds.line, certificate["steps"]):
        if not grid:
            yield
            continue
        for symbol, members in classes(grid.tiles[middle], grid.side, grid.limits, known).items():
            if not keeps_quadrant((yield from ranges_of(grid, members)), grid.limits):
                cause = f"{grid.side}² tiles leave room for other solutions near the symbol {symbol}"
                break
        else:
            return
    raise Refusal(cause)


def grids(line: Line, steps: int) -> Iterator[Grid | None]:
    """Ever finer ones, whose tiles hold every bounded solution; and signs of life."""
    bare = limits_of(sections_of(line, steps, 32))
    tiles = [np.indices((SIDES[0], SIDES[0])).reshape(2, -1)] * len(range(0, steps, _STRIDE))
    for side in SIDES:
        sections, images = sections_of(line, steps, 2 * side // steps + 4), []
        limits = padded(bare, sections)
        for section, some in zip(sections, tiles, strict=True):
            for _, end in flow(section, balls_of(some, side, limits), limits):  # noqa: B007
                yield None
            images.append(covered(end, side, limits))
        yield from prune(tiles, images, side)
        yield Grid(side, limits, sections, tiles, images)
        if 4 * sum(some.shape[1] for some in tiles) > MOST_TILES:
            return
        corners = np.array([[0, 0, 1, 1], [0, 1, 0, 1]])[:, None, :]
        tiles = [(2 * some[:, :, None] + corners).reshape(2, -1) for some in tiles]


def sections_of(line: Line, steps: int, cuts: int) -> list[list[Slice]]:
    """One cell, with each step cut into so many slices."""
    slices = []
    with precision(_BITS):
        for number in range(steps):
            found = line.coefficients(number)
            if found.strays or not line.saturation == 0:
                raise Refusal("other solutions are ruled out only without jumps, kinks and saturation")
            for k in range(cuts):
                t = (2 * k + 1 + ball(arb(1))) / cuts - 1
                v, g, q = (_ends(value / found.half**2) for value in (found.v(t), found.g(t), found.q))
                if not (g[0] > 0 and found.q >= 0):
                    raise Refusal("other solutions are ruled out only where g > 0 and q ≥ 0")
                slices.append(Slice(2 * found.half / cuts, v, g, (max(q[0], 0), q[1])))
    return [slices[k : k + _STRIDE * cuts] for k in range(0, len(slices), _STRIDE * cuts)]


def _ends(value: arb) -> tuple[float, float]:
    low, high = float(value.lower()), float(value.upper())
    if not -1e30 < low <= high < 1e30:
        raise Refusal("a coefficient is too large for doubles")
    return low - _PAD * abs(low) - 1e-100, high + _PAD * abs(high) + 1e-100


def limits_of(sections: list[list[Slice]]) -> Limits:
    psi = 1.01 * max(max(-piece.v[0], 1e-30) / piece.g[0] for piece in chain(*sections)) ** 0.5
    force = _force(sections, psi)
    return Limits(psi, 1.01 * (2 * psi * force) ** 0.5, force)


def _force(sections: list[list[Slice]], psi: float) -> float:
    return (
        1.01
        * psi
        * max(max(-v[0], v[1]) + psi**2 * (g[1] + q[1] * psi**2) for _, v, g, q in chain(*sections))
    )


def padded(limits: Limits, sections: list[list[Slice]]) -> Limits:
    """`flow` keeps its balls within three times the limit of ψ, which bounds each term that it rounds."""
    period = sum(float(piece.length) for piece in chain(*sections))
    slope = 2 * limits.slope + 10 * period * _force(sections, 3 * limits.psi)
    return limits._replace(pads=(_PAD * (3 * limits.psi + period * slope), _PAD * slope))


def balls_of(tiles: Array, side: int, limits: Limits) -> Balls:
    psi, slope = ((2 * tiles[k] + 1 - side) / side * limits[k] for k in range(2))
    radii = (np.full(len(psi), size / side + pad) for size, pad in zip(limits[:2], limits.pads, strict=True))
    return Balls(psi, slope, *radii)


def flow(
    section: Sequence[Slice], balls: Balls, limits: Limits
) -> Iterator[tuple[tuple[Array, Array], Balls]]:
    """For each slice, where the bounded solutions from the balls have ψ on it, and where they end.

    A ball that holds none of them may become NaN.
    """
    y, p, r, s = balls
    for piece in section:
        h = float(piece.length)
        (v, dv), (g, dg), (q, dq) = (((a + b) / 2, (b - a) / 2) for a, b in (piece.v, piece.g, piece.q))
        middle = y + h / 2 * p
        radius = r + h * s + h / 2 * np.abs(p) + (h * h / 2 * limits.force + limits.pads[0])
        if (radius > limits.psi).any() or (s > limits.slope).any():
            raise Refusal("the steps are too long for the tiles")
        middle[np.abs(middle) - radius > limits.psi] = np.nan
        size, u = np.abs(middle), middle * middle
        low, high = piece.stiffness(np.maximum(size - radius, 0) ** 2, (size + radius) ** 2)
        force = middle * (v + u * (g + q * u))
        doubt = np.maximum(-low, high) * radius + size * (dv + u * (dg + dq * u))
        y, r = y + h * p + h * h / 2 * force, r + h * s + h * h / 2 * doubt + limits.pads[0]
        p, s = p + h * force, s + h * doubt + limits.pads[1]
        yield (middle, radius), Balls(y, p, r, s)


def covered(balls: Balls, side: int, limits: Limits) -> Array:
    """The rectangle of tiles that each ball meets: first row, first column, and one past the last of each."""
    centres, radii = np.array(balls[:2]), np.array(balls[2:]) + np.array(limits.pads)[:, None]
    sizes = np.array(limits[:2])[:, None]
    first, last = (np.floor(((centres + sign * radii) / sizes + 1) * (side / 2)) for sign in (-1, 1))
    return np.nan_to_num(np.concatenate((first, last + 1))).clip(0, side).astype(np.int64)


def meeting(rectangles: Array, tiles: Array, side: int) -> Array:
    """Which rectangles hold one of the tiles."""
    below = np.zeros((side + 1, side + 1), np.int32)
    below[tiles[0] + 1, tiles[1] + 1] = 1
    below, (a, b, c, d) = _summed(below), rectangles
    return np.asarray(below[c, d] - below[a, d] - below[c, b] + below[a, b] > 0)


def inside(tiles: Array, rectangles: Array, side: int) -> Array:
    """Which tiles are in one of the rectangles."""
    changes, (a, b, c, d) = np.zeros((side + 1, side + 1), np.int32), rectangles
    for row, column, sign in (a, b, 1), (a, d, -1), (c, b, -1), (c, d, 1):
        np.add.at(changes, (row, column), np.int32(sign))
    return np.asarray(_summed(changes)[tiles[0], tiles[1]] > 0)


def _summed(table: Array) -> Array:
    for above, row in pairwise(table):
        row += above
    return np.cumsum(table, axis=1, out=table)


def prune(tiles: list[Array], images: list[Array], side: int) -> Iterator[None]:
    """Drop the tiles that lead to no tile, and those to which none leads, for as long as it is of use."""
    count, before = len(tiles), np.inf
    while (left := sum(some.shape[1] for some in tiles)) < 0.99 * before:
        before = left
        for k in reversed(range(count)):
            kept = meeting(images[k], tiles[(k + 1) % count], side)
            tiles[k], images[k] = tiles[k][:, kept], images[k][:, kept]
            yield
        for k in range(count):
            kept = inside(tiles[k], images[k - 1], side)
            tiles[k], images[k] = tiles[k][:, kept], images[k][:, kept]
            yield


def coded_balls(certificate: Data, line: Line, number: int) -> dict[Any, Balls]:
    """For each symbol, where its coded solutions are at the start of a step."""
    rows: dict[Any, list[list[float]]] = {}
    with precision(certificate["bits"] + _BITS):
        for cell in certificate["cells"]:
            step = enclose(line, cell["steps"][number], number)
            psi, slope = (
                _ends((p + u * ball(step.radii[0]) + s * ball(step.radii[1])) / unit)
                for p, u, s, unit in zip(*step.start, (1, step.half), strict=True)
            )
            row = [sum(psi) / 2, sum(slope) / 2, (psi[1] - psi[0]) / 2, (slope[1] - slope[0]) / 2]
            rows.setdefault(cell["word"][cell["middle"]], []).append(row)
    return {symbol: Balls(*np.array(some).T) for symbol, some in rows.items()}


def classes(tiles: Array, side: int, limits: Limits, known: dict[Any, Balls]) -> dict[Any, Array]:
    """Each tile is given to its nearest symbol, and to each whose coded solutions may pass through it."""
    own = {symbol: covered(balls, side, limits) for symbol, balls in known.items()}
    centres = [(some[:2] + some[2:]).mean(axis=1, keepdims=True) / 2 for some in own.values()]
    nearest = np.argmin([np.hypot(*(tiles - centre)) for centre in centres], axis=0)
    return {symbol: (nearest == k) | inside(tiles, own[symbol], side) for k, symbol in enumerate(own)}


def ranges_of(grid: Grid, members: Array) -> Generator[None, None, list[tuple[Slice, float, float]]]:
    """On each slice of a cell, the range of ψ on all ways through some `members` of the middle section."""
    side, limits, sections, tiles, images = grid
    middle, ranges = len(tiles) // 2, []
    kept = {middle: members}
    for k in range(middle + 1, len(tiles)):
        kept[k] = inside(tiles[k], images[k - 1][:, kept[k - 1]], side)
    for k in reversed(range(middle)):
        kept[k] = meeting(images[k], tiles[k + 1][:, kept[k + 1]], side)
    for k, section in enumerate(sections):
        if not kept[k].any():
            raise Refusal("a coded solution is in no tile")
        moving = flow(section, balls_of(tiles[k][:, kept[k]], side, limits), limits)
        for piece, ((psi, radius), _) in zip(section, moving, strict=True):
            ranges.append((piece, float((psi - radius).min()), float((psi + radius).max())))
            yield
    return ranges


def keeps_quadrant(ranges: Sequence[tuple[Slice, float, float]], limits: Limits) -> bool:
    """Whether the difference w of two solutions with ψ in these ranges takes ww' ≥ 0 to ww' > 0.

    By Sturm's comparison, (1, 0) with the least stiffness turns most, and (0, 1) with the greatest least.
    """
    zeros, pad = [], limits.pads[0]
    with precision(_BITS):
        for end, (w, slope) in enumerate(((arb(1), arb(0)), (arb(0), arb(1)))):
            zeros.append(0)
            for piece, low, high in ranges:
                least, greatest = max(low - pad, -high - pad, 0), max(-low, high) + pad
                c = piece.stiffness(arb(least) ** 2, arb(greatest) ** 2)[end]
                z = c * piece.length**2 / 4
                even, odd = z.hypgeom_0f1(0.5), piece.length * z.hypgeom_0f1(1.5)
                w, slope = even * w + odd * slope, c * odd * w + even * slope
                # With z > −2, a slice is too short for two zeros.
                if not (z > -2 and (w > 0 or w < 0)):
                    return False
                zeros[-1] += (w < 0) != zeros[-1] % 2
            if not w * slope > 0:
                return False
    return zeros[0] == zeros[1]
