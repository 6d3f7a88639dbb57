from .dataset import Cell, Dataset, export_dataset
from .documents import Solution, document, envelope, equation_keys, rows, verification
from .exporting import WRITERS, export
from .jsontext import Verbatim, json_pieces, number_text
from .results import branch_dataset, evolution_dataset, stability_dataset
from .samples import read_samples

__all__ = [
    "WRITERS",
    "Cell",
    "Dataset",
    "Solution",
    "Verbatim",
    "branch_dataset",
    "document",
    "envelope",
    "equation_keys",
    "evolution_dataset",
    "export",
    "export_dataset",
    "json_pieces",
    "number_text",
    "read_samples",
    "rows",
    "stability_dataset",
    "verification",
]
