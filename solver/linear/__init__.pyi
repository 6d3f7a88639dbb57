from .bands import EDGE_ERROR, Gap, Spectrum, find_gap, locate, spectrum
from .floquet import make_lattice

__all__ = ["EDGE_ERROR", "Gap", "Spectrum", "find_gap", "locate", "make_lattice", "spectrum"]
