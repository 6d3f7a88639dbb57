from . import shapes as shapes
from .chords import Census as Census, census as census
from .evidence import Evidence as Evidence, evidence_steps as evidence_steps, looks_coded as looks_coded
from .meaning import refuse_without_islands as refuse_without_islands
from .survey import Islands as Islands, island_steps as island_steps
