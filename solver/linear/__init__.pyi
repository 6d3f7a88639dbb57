from .bands import (
    EDGE_ERROR as EDGE_ERROR,
    Gap as Gap,
    Spectrum as Spectrum,
    end_spectrum as end_spectrum,
    shared_spectrum as shared_spectrum,
    far_spectrum as far_spectrum,
    find_gap as find_gap,
    has_spectrum as has_spectrum,
    keep_spectrum as keep_spectrum,
    locate as locate,
    spectrum as spectrum,
)
from .floquet import make_lattice as make_lattice
from .symbols import (
    check_alphabet as check_alphabet,
    cell_levels as cell_levels,
    simplest_code as simplest_code,
    symbol_numbers as symbol_numbers,
)
