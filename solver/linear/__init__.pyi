from .bands import (
    EDGE_ERROR as EDGE_ERROR,
    Gap as Gap,
    Spectrum as Spectrum,
    find_gap as find_gap,
    has_spectrum as has_spectrum,
    keep_spectrum as keep_spectrum,
    locate as locate,
    spectrum as spectrum,
)
from .floquet import make_lattice as make_lattice
