"""The spectrum of ψ'' + (ω − U)ψ = 0: its gaps, and which of them holds ω."""

import functools
import math
from collections.abc import Iterable
from dataclasses import astuple, dataclass, field, replace

import numpy as np

from solver.errors import BandError, EndError
from solver.linear.elements import band_edges
from solver.linear.far import SETTLED, far_lattice
from solver.model.equation import MAX_GAP, Equation
from solver.model.medium import Medium
from solver.model.notebook import html_table

EDGE_ERROR = 1e-11
"""A bound for the error of a band edge, in the solver's units."""

MAX_BELOW = 400
"""How far below the first band ω may be, in the solver's units."""
_HIGHEST = 2700


@dataclass(frozen=True, slots=True)
class Gap:
    """A gap from ω = `lower` to `upper`, each in error by at most `error`. That with `index` 0 has no `lower`
    end: it is −∞."""

    index: int
    lower: float
    upper: float
    error: float = field(default=EDGE_ERROR, repr=False, compare=False)

    @property
    def width(self) -> float:
        return self.upper - self.lower

    @property
    def closed(self) -> bool:
        """Whether its edges cannot be told apart."""
        return self.width <= 2 * self.error

    def __str__(self) -> str:
        if self.upper == math.inf:
            return "no band far out"
        if self.lower == -math.inf:
            return f"the semi-infinite gap (below {self.upper + 0:.6g})"
        digits = max(
            6, 4 + round(np.log10((abs(self.upper) + self.width + self.error) / max(self.width, self.error)))
        )
        return f"gap {self.index} ({self.lower:.{digits}g} to {self.upper:.{digits}g})"


@dataclass(frozen=True, slots=True)
class Spectrum:
    """`bottom` is the lower edge of the first band; `gaps` start at gap 1, closed ones too."""

    bottom: float
    gaps: tuple[Gap, ...]

    def gap(self, index: int) -> Gap:
        """That with this number; 0 is the semi-infinite one below the first band."""
        return self.gaps[index - 1] if index else Gap(0, -math.inf, self.bottom, self.gaps[0].error)

    def _repr_html_(self) -> str:
        gaps = {
            f"gap {g.index}": "closed" if g.closed else f"{g.lower:.10f} to {g.upper:.10f}" for g in self.gaps
        }
        return html_table("Spectrum, in ω", {"bottom": f"{self.bottom:.10f}", **gaps})


def spectrum(A: float | Equation, harmonics: Iterable[float] = (), count: int = MAX_GAP) -> Spectrum:
    """The bottom of the first band and the first `count` gaps, in the units of ω.

    The lattice is that of an `Equation`, whose ω and aperiodic W do not matter; or A cos 2x + harmonics[0]
    cos 4x + …. Raises `InputError` if a lattice has too many details for its bands to be found.
    """
    if not isinstance(A, Equation):
        return _of_cosines(A, tuple(harmonics), count)
    if A.has_cosine_lattice:
        return _of_cosines(A.A, A.harmonics, count)
    if not (kept := _kept(_bare(A), count)):
        kept.append(_of_medium(_bare(A), count))
    return kept[0]


def _bare(equation: Equation) -> Medium:
    return replace(equation.medium, W=None) if equation.medium.W else equation.medium


def has_spectrum(equation: Equation) -> bool:
    """Whether `spectrum` would answer at once. A lattice with many details can take seconds."""
    return equation.has_cosine_lattice or bool(_kept(_bare(equation), MAX_GAP))


def keep_spectrum(equation: Equation, found: Spectrum) -> None:
    """Take the spectrum that another process has found for this lattice."""
    _kept(_bare(equation), len(found.gaps))[:] = [found]


@functools.lru_cache(maxsize=1024)
def _kept(medium: Medium, count: int) -> list[Spectrum]:
    """The place for one spectrum."""
    return []


def _of_medium(medium: Medium, count: int) -> Spectrum:
    bottom, *edges = band_edges(medium, count).tolist()
    error = float(EDGE_ERROR * medium.energy + 1e-15 * abs(bottom) + medium.error)
    return Spectrum(bottom, tuple(Gap(n + 1, edges[2 * n], edges[2 * n + 1], error) for n in range(count)))


_of_far_medium = functools.lru_cache(maxsize=256)(_of_medium)


@functools.lru_cache(maxsize=1024)
def _of_cosines(A: float, harmonics: tuple[float, ...], count: int) -> Spectrum:
    """The eigenvalues of Hill's matrices in the bases cos mx and sin mx, for even and odd m."""
    size = 28 + max(count - MAX_GAP, 0) // 2 + 8 * len(harmonics) + int(np.sqrt(sum(map(abs, harmonics))))
    fourier = np.zeros(2 * size + 2)
    fourier[1 : 2 + len(harmonics)] = np.array([A, *harmonics]) / 2

    def eigenvalues(first: int, sign: int) -> list[float]:
        m = first + 2 * np.arange(size)
        matrix = fourier[abs(m[:, None] - m) // 2] + sign * fourier[(m[:, None] + m) // 2]
        if first == 0:
            matrix[0] /= np.sqrt(2)
            matrix[:, 0] /= np.sqrt(2)
        return np.linalg.eigvalsh(matrix + np.diag(m * m)).tolist()

    cosines = eigenvalues(0, 1), eigenvalues(1, 1)
    sines = eigenvalues(2, -1), eigenvalues(1, -1)
    edges = [sorted((cosines[n % 2][n // 2], sines[n % 2][(n - 1) // 2])) for n in range(1, count + 1)]
    return Spectrum(cosines[0][0], tuple(Gap(n, *pair) for n, pair in enumerate(edges, start=1)))


def spectrum_past(equation: Equation, energy: float) -> Spectrum:
    """The spectrum up to a gap that lies above `energy`. No edge of gap n is below n² + min U."""
    return spectrum(equation, count=max(int(np.sqrt(max(_height(equation, energy), 0))) + 2, MAX_GAP))


def _height(equation: Equation, energy: float) -> float:
    """That of an energy above the lattice's lowest point, in the solver's units."""
    return (energy - float(equation.medium.survey.U.min())) / equation.medium.energy


def find_gap(equation: Equation) -> Gap:
    """The gap that holds ω. Raises `BandError`, naming the nearest gaps, if none does.

    With W it is what the gaps of the two far ends share, and an end that does not settle sets no limit. A
    band at an end raises `EndError`.
    """
    if equation.medium.W:
        return _shared_gap(equation)
    omega, bands = equation.omega, spectrum(equation)
    gaps = [bands.gap(0)] * equation.attracts + [gap for gap in bands.gaps if not gap.closed]
    if equation.attracts and omega < (lowest := bands.bottom - MAX_BELOW * equation.medium.energy):
        raise BandError(f"ω = {omega} is too far below the first band: take it above {lowest:.6g}", "omega")
    if not gaps:
        if equation.U:
            raise BandError("with this U every band touches the next: make it vary more, to open a gap", "U")
        raise BandError(
            f"with A = {equation.A} every band touches the next: take a larger |A| to open a gap", "A"
        )
    for gap in gaps:
        if gap.lower + gap.error < omega < gap.upper - gap.error:
            return gap
    below = [gap for gap in gaps if gap.lower + gap.error < omega][-1:]
    above = [gap for gap in gaps if gap.upper - gap.error > omega][:1]
    remedy = f"take ω in {' or '.join(map(str, below + above))}"
    if omega > bands.gaps[-1].upper:
        raise BandError(f"ω = {omega} is in a band or gap above gap {MAX_GAP}, the limit: {remedy}", "omega")
    place = "below the first band" if omega < bands.bottom else "in a band"
    if omega < bands.bottom and not equation.attracts:
        remedy += ", or g < 0"
    place += " of this lattice" if equation.U else f" at A = {equation.A}"
    raise BandError(f"ω = {omega} is {place}, where no soliton exists: {remedy}", "omega")


def far_spectrum(equation: Equation, side: int, energy: float) -> Spectrum | None:
    """That far out on the left (−1) or the right (1), to a gap above `energy`; None if W does not settle."""
    if not equation.medium.W:
        return spectrum_past(equation, energy)
    if not (far := far_lattice(equation.medium, side)):
        return None
    height = (energy - float(far.medium.survey.U.min())) / far.medium.energy
    if height > _HIGHEST * far.periods:
        raise BandError(
            f"ω = {equation.omega} is far above gap {MAX_GAP}, the limit: take a lower ω", "omega"
        )
    bands = _of_far_medium(far.medium, max(int(np.sqrt(max(height, 0))) + 2, MAX_GAP))
    error = SETTLED * max(equation.medium.energy, float(np.abs(far.medium.survey.U).max()))
    return replace(bands, gaps=tuple(replace(gap, error=error) for gap in bands.gaps))


def end_spectrum(equation: Equation, side: int) -> Spectrum | None:
    """`far_spectrum`, about as high as the lattice's own last gap."""
    top = spectrum(equation).gaps[-1].upper
    if not (far := far_lattice(equation.medium, side)):
        return None
    top += float(far.medium.survey.U.mean() - equation.medium.survey.U.mean()) + equation.medium.energy
    found = far_spectrum(equation, side, top)
    return found and replace(found, gaps=found.gaps[: MAX_GAP * far.periods])


def shared_spectrum(equation: Equation) -> Spectrum:
    """The gaps that the two far ends share. If W settles on neither side, they are those of U alone."""
    ends = [found for side in (-1, 1) if equation.medium.W and (found := end_spectrum(equation, side))]
    if not ends:
        return spectrum(equation)
    left, right = ends[0], ends[-1]
    pairs = ((a, b) for a in (left.gap(0), *left.gaps) for b in (right.gap(0), *right.gaps))
    shared = (_common((a, b)) for a, b in pairs if a.index or b.index)
    gaps = sorted((gap for gap in shared if not gap.closed), key=lambda gap: gap.lower)
    top = min(left.gaps[-1], right.gaps[-1], key=lambda gap: gap.upper)
    last = [] if gaps and gaps[-1].upper >= top.upper else [replace(top, lower=top.upper)]
    return Spectrum(min(left.bottom, right.bottom), (*gaps, *last))


def _common(gaps: Iterable[Gap]) -> Gap:
    indices, lowers, uppers, errors = zip(*map(astuple, gaps), strict=True)
    return Gap(max(indices), max(lowers), min(uppers), max(errors))


def _shared_gap(equation: Equation) -> Gap:
    omega, found = equation.omega, [Gap(0, -math.inf, math.inf, EDGE_ERROR * equation.medium.energy)]
    for side, name in (-1, "left"), (1, "right"):
        if bands := far_spectrum(equation, side, omega):
            gaps = [gap for gap in (bands.gap(0), *bands.gaps) if not gap.closed]
            below = [gap for gap in gaps if gap.lower + gap.error < omega][-1]
            if not omega < below.upper - below.error:
                nearest = " or ".join(map(str, gaps[gaps.index(below) :][:2]))
                raise EndError(
                    f"ω = {omega} is in a band of the potential far out on the {name}, so the tail does not"
                    f" decay there: take ω in that side's {nearest.removeprefix('the ')}"
                )
            found.append(below)
    return _common(found)


def locate(equation: Equation) -> Gap | str:
    """The gap that holds ω, or else where ω is, in words such as "in band 2".

    Raises `BandError` if ω is, or may be, in a gap above the limit.
    """
    if equation.medium.W:
        try:
            return _shared_gap(equation)
        except EndError:
            return "in a band far out"
    omega, bands = equation.omega, spectrum(equation)
    if bands.gaps[-1].upper < omega and _height(equation, omega) <= _HIGHEST:
        bands = spectrum_past(equation, omega)
    if omega < bands.bottom - bands.gaps[0].error:
        return bands.gap(0) if equation.attracts else "below the first band"
    for gap in bands.gaps:
        if omega < gap.lower - gap.error:
            return f"in band {gap.index}"
        if gap.lower + gap.error < omega < gap.upper - gap.error:
            if gap.index <= MAX_GAP:
                return gap
            raise BandError(
                f"ω = {omega} is in {gap}, above the limit: take it in gaps 1 to {MAX_GAP}", "omega"
            )
        if omega <= gap.upper + gap.error:
            return f"at the edge of band {gap.index + (omega > gap.lower + gap.width / 2)}"
    raise BandError(f"ω = {omega} is far above gap {MAX_GAP}, the limit: take a lower ω", "omega")
