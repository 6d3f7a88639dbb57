"""The points that any figure draws, as one table."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from numpy.typing import NDArray

from gapsol_tui.plots.finishing import panels_of

Series = tuple[str, str, NDArray[Any]]
"""A kind, a label, and rows of x, y and perhaps z."""


def figure_table(figure: Figure, command: str) -> str:
    """CSV. A line that spans the axes has only one coordinate. What is drawn to no scale is left out."""
    text, panels = io.StringIO(), list(enumerate(panels_of(figure), start=1))
    notes = [command, "The points as drawn, to 8 digits. Fewer may be known: see the command's own data."]
    notes += [f"panel {k}: x is {a.get_xlabel() or 'x'}, y is {a.get_ylabel() or 'y'}" for k, a in panels]
    text.writelines(f"# {' '.join(note.replace('$', '').split())}\n" for note in notes)
    table = csv.writer(text, lineterminator="\n")
    table.writerow(("panel", "series", "kind", "label", "x", "y", "z"))
    for panel, axes in panels:
        for series, (kind, label, points) in enumerate((each for each in _series(axes) if len(each[2])), 1):
            name = "" if label.startswith("_") else " ".join(label.replace("$", "").split())
            for point in points.tolist():
                values = ("" if value != value else f"{value:.8g}" for value in (*point, np.nan)[:3])
                table.writerow((panel, series, kind, name, *values))
    return text.getvalue()


def _series(axes: Axes) -> Iterator[Series]:
    def in_data(transform: Any, points: Any) -> NDArray[Any]:
        return np.where(transform.contains_branch_seperately(axes.transData), points, np.nan)

    for line in axes.lines:
        yield "line", str(line.get_label()), in_data(line.get_transform(), line.get_xydata())
    for patch in axes.patches:
        corners = patch.get_patch_transform().transform(patch.get_path().vertices)
        yield "outline", str(patch.get_label()), in_data(patch.get_data_transform(), corners)
    for each in axes.collections:
        if isinstance(each, QuadMesh):
            corners = np.asarray(each.get_coordinates())
            centres = (corners[1:, 1:] + corners[:-1, :-1]).reshape(-1, 2) / 2
            yield "mesh", "", np.column_stack((centres, np.asarray(each.get_array()).ravel()))
        elif each.get_offset_transform() is axes.transData:
            yield "points", str(each.get_label()), np.asarray(each.get_offsets())
        elif each.get_transform() is axes.transData:
            yield from (("outline", str(each.get_label()), np.asarray(p.vertices)) for p in each.get_paths())
    names = {to_hex(patch.get_facecolor()): str(patch.get_label()) for patch in axes.patches}
    for image in axes.images:
        yield from _regions(np.asarray(image.get_array()), image.get_extent(), names)


def _regions(pixels: NDArray[Any], extent: tuple[float, ...], names: dict[str, str]) -> Iterator[Series]:
    """For each colour that the legend names, both ends of each of its runs in a row of pixels."""
    for colour, name in names.items():
        inside = (np.rint(pixels[..., :3] * 255) == list(bytes.fromhex(colour[1:]))).all(axis=-1)
        rows, columns = np.nonzero(np.diff(inside, prepend=False, append=False))
        x = np.interp(columns, (0, inside.shape[1]), extent[:2])
        yield "runs", name, np.column_stack((x, np.interp(rows + 0.5, (0, len(inside)), extent[2:])))
