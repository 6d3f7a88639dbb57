"""The spectrum of ψ'' + (ω − U)ψ = 0: its gaps, and which of them holds ω."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from solver.errors import BandError
from solver.linear.elements import band_edges
from solver.model.equation import MAX_GAP, Equation
from solver.model.medium import Medium
from solver.model.notebook import html_table

EDGE_ERROR = 1e-11
"""A bound for the error of a band edge, in the solver's units."""

_HIGHEST = 2700


@dataclass(frozen=True, slots=True)
class Gap:
    """The `index`-th finite gap, from ω = `lower` to `upper`, each in error by at most `error`."""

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
        digits = max(
            6, 4 + round(np.log10((abs(self.upper) + self.width + self.error) / max(self.width, self.error)))
        )
        return f"gap {self.index} ({self.lower:.{digits}g} to {self.upper:.{digits}g})"


@dataclass(frozen=True, slots=True)
class Spectrum:
    """`bottom` is the lower edge of the first band; `gaps` start at gap 1, closed ones too."""

    bottom: float
    gaps: tuple[Gap, ...]

    def _repr_html_(self) -> str:
        gaps = {
            f"gap {g.index}": "closed" if g.closed else f"{g.lower:.10f} to {g.upper:.10f}" for g in self.gaps
        }
        return html_table("Spectrum, in ω", {"bottom": f"{self.bottom:.10f}", **gaps})


def spectrum(A: float | Equation, harmonics: Iterable[float] = (), count: int = MAX_GAP) -> Spectrum:
    """The bottom of the first band and the first `count` gaps, in the units of ω.

    The lattice is that of an `Equation`, whose ω does not matter; or A cos 2x + harmonics[0] cos 4x + ….
    Raises `InputError` if a lattice has too many details for its bands to be found.
    """
    if not isinstance(A, Equation):
        return _of_cosines(A, tuple(harmonics), count)
    if A.has_cosine_lattice:
        return _of_cosines(A.A, A.harmonics, count)
    if not (kept := _kept(A.medium, count)):
        kept.append(_of_medium(A.medium, count))
    return kept[0]


def has_spectrum(equation: Equation) -> bool:
    """Whether `spectrum` would answer at once. A lattice with many details can take seconds."""
    return equation.has_cosine_lattice or bool(_kept(equation.medium, MAX_GAP))


def keep_spectrum(equation: Equation, found: Spectrum) -> None:
    """Take the spectrum that another process has found for this lattice."""
    _kept(equation.medium, len(found.gaps))[:] = [found]


@functools.lru_cache(maxsize=1024)
def _kept(medium: Medium, count: int) -> list[Spectrum]:
    """The place for one spectrum."""
    return []


def _of_medium(medium: Medium, count: int) -> Spectrum:
    bottom, *edges = band_edges(medium, count).tolist()
    error = float(EDGE_ERROR * medium.energy + 1e-15 * abs(bottom) + medium.error)
    return Spectrum(bottom, tuple(Gap(n + 1, edges[2 * n], edges[2 * n + 1], error) for n in range(count)))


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
    """The gap that holds ω. Raises `BandError`, naming the nearest gaps, if none does."""
    omega, bands = equation.omega, spectrum(equation)
    gaps = [gap for gap in bands.gaps if not gap.closed]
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
    place += " of this lattice" if equation.U else f" at A = {equation.A}"
    raise BandError(f"ω = {omega} is {place}, where no soliton exists: {remedy}", "omega")


def locate(equation: Equation) -> Gap | str:
    """The gap that holds ω, or else where ω is, in words such as "in band 2".

    Raises `BandError` if ω is, or may be, in a gap above the limit.
    """
    omega, bands = equation.omega, spectrum(equation)
    if bands.gaps[-1].upper < omega and _height(equation, omega) <= _HIGHEST:
        bands = spectrum_past(equation, omega)
    if omega < bands.bottom - bands.gaps[0].error:
        return "below the first band"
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
