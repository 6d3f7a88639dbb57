from . import shapes
from .chords import Census, census
from .evidence import Evidence, evidence_steps, looks_coded
from .survey import Islands, island_steps

__all__ = [
    "Census",
    "Evidence",
    "Islands",
    "census",
    "evidence_steps",
    "island_steps",
    "looks_coded",
    "shapes",
]
