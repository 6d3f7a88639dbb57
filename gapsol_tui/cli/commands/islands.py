"""`gapsol islands`: the plane (ψ, ψ'), and the evidence for the coding."""

import shutil
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING

from gapsol_tui import naming
from gapsol_tui.cli import options, streams
from gapsol_tui.cli.command import Command
from solver.records import Progress

if TYPE_CHECKING:
    from solver.islands.survey import Islands


def add_options(parser: ArgumentParser) -> None:
    options.add_equation(parser)
    options.add_output(parser)


def run(arguments: Namespace) -> int:
    from gapsol_tui.cli.computing import computing
    from solver.bands import find_gap
    from solver.files.jsontext import json_pieces

    equation = options.equation(arguments)
    find_gap(equation)
    with computing() as line:
        from solver.islands.survey import island_steps

        for step in island_steps(equation):
            if isinstance(step, Progress):
                line.progress = step
    assert not isinstance(step, Progress)
    streams.write(
        json_pieces(_document(step)) if arguments.json else _report(step, options.depth_given(arguments))
    )
    return 0


def _document(found: "Islands") -> dict[str, object]:
    from solver.files.document import envelope

    return envelope("islands") | {
        **{name: getattr(found.equation, name) for name in ("omega", "A", "harmonics", "g", "quintic")},
        "gap": found.evidence.L,
        "L": found.evidence.L,
        "count": found.count,
        "coded": found.coded,
        "islands": [asdict(island) for island in found.islands],
        "evidence": [asdict(finding) for finding in found.evidence.findings],
    }


def _report(found: "Islands", depth: bool) -> Iterator[str]:
    from rich.text import Text

    from gapsol_tui.plots import look
    from gapsol_tui.plots.islands import islands_plot
    from gapsol_tui.plots.scene import LAYERS, Scene, counted, findings, verdict

    L, parameters = found.evidence.L, naming.parameters(found.equation, depth)
    title = f"{counted(found.count, L)} at {parameters} (gap {L}): "
    rows = [Text.assemble((title, look.STRONG), verdict(found.evidence)), Text()]
    if streams.legible("⣿") == "⣿":
        width = min(max(shutil.get_terminal_size().columns, 40), 100)
        legend = Text("  ").join(
            [LAYERS["u"], Text("⣿ islands", look.ISLAND), Text(f"{look.FIXED_POINT} fixed points")]
        )
        scene = Scene(frozenset("u"))
        rows += [islands_plot(found.equation, scene, found, width, 25), Text("ψ across: ") + legend, Text()]
    if found.coded:
        rows.append(
            Text(f"island  {streams.legible('fixed point: ψ'):>20}  {streams.legible('ψ'):>19}'", look.FAINT)
        )
        for island in found.islands:
            point = island.fixed_point
            place = f"{point.psi:>20}  {point.dpsi:>20}" if point else f"{'not found':>20}"
            rows.append(Text(f"{island.symbol:>6}  {place}"))
        rows.append(Text())
    rows += [Text("Numerical evidence, not proof:", look.STRONG), *findings(found.evidence)]
    return map(streams.styled, rows)


COMMAND = Command(
    name="islands",
    summary="draw and count the islands, with evidence for the coding",
    examples=("--omega 4 -A -10", "--omega 1 -A -1", "--omega 1 -A -3 --json"),
    add_options=add_options,
    run=run,
    order=20,
)
