from .bands import (
    EDGE_ERROR as EDGE_ERROR,
    Gap as Gap,
    Spectrum as Spectrum,
    find_gap as find_gap,
    locate as locate,
    spectrum as spectrum,
)
from .floquet import make_lattice as make_lattice
