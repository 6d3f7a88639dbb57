from .datasets import Cell as Cell, Dataset as Dataset
from .datwriter import dat_lines as dat_lines
from .documents import (
    Solution as Solution,
    document as document,
    envelope as envelope,
    equation_keys as equation_keys,
    rows as rows,
    verification as verification,
)
from .exporting import (
    WRITERS as WRITERS,
    export as export,
    export_dataset as export_dataset,
    profile_dataset as profile_dataset,
)
from .fates import atlas_dataset as atlas_dataset, latex_lines as latex_lines, stable_text as stable_text
from .jsontext import Verbatim as Verbatim, json_pieces as json_pieces, number_text as number_text
from .results import (
    branch_dataset as branch_dataset,
    evolution_dataset as evolution_dataset,
    stability_dataset as stability_dataset,
)
from .spectra import (
    Eigenfunctions as Eigenfunctions,
    periodic_dataset as periodic_dataset,
    with_eigenfunctions as with_eigenfunctions,
    with_modes as with_modes,
)
from .readers.code_list import read_codes as read_codes
from .readers.initial import read_initial as read_initial
from .readers.lattice import read_lattice as read_lattice
from .readers.samples import read_samples as read_samples
