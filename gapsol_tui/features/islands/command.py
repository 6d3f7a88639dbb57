"""`gapsol islands`: the plane (ψ, ψ'), and the evidence for the coding."""

from __future__ import annotations

import shutil
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING

from rich.text import Text

from gapsol_tui.cli import options, streams
from gapsol_tui.cli.computing import computing, solved
from gapsol_tui.cli.saving import deliver, destination
from gapsol_tui.features.islands.figure import draw_islands
from gapsol_tui.features.islands.plot import islands_plot
from gapsol_tui.features.islands.scene import FRAME_SIZES, LAYERS, Frame, Scene, counted, findings, verdict
from gapsol_tui.plots import look
from gapsol_tui.text import naming
from solver import files
from solver.analyses import islands
from solver.errors import InputError
from solver.linear import find_gap
from solver.model import Progress, Settings, check_alphabet, parse_code, parse_word
from solver.numbers import parse_number, quoted

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def run(arguments: Namespace) -> int:

    equation, scene, depth = options.equation(arguments), _scene(arguments), options.depth_given(arguments)
    word = parse_word(arguments.code) if arguments.code is not None else ()
    check_alphabet(word, find_gap(equation).index)
    target, scene = destination(arguments), scene._replace(word=word).shortened()
    if any(word) and "o" in scene.layers:
        orbit = solved(options.Request(equation, parse_code(word), Settings())).orbit
        scene = scene._replace(orbit=tuple((float(point.psi), float(point.dpsi)) for point in orbit))
    with computing() as line:
        for step in islands.island_steps(equation):
            if isinstance(step, Progress):
                line.progress = step
    assert not isinstance(step, Progress)
    found, document = step, _document(step)

    def draw(figure: Figure) -> None:

        draw_islands(found, scene, naming.parameters(equation, depth), figure)

    header = {key: value for key, value in document.items() if key not in ("islands", "evidence", "symbols")}
    points = ((island.symbol, island.fixed_point) for island in found.islands)
    rows = [(symbol, point.psi, point.dpsi) if point else (symbol, None, None) for symbol, point in points]
    dataset = files.Dataset(header, ("symbol", "psi", "dpsi"), rows, document)
    deliver(arguments, target, dataset, draw, lambda: _report(found, scene, depth))
    return 0


def _scene(arguments: Namespace) -> Scene:

    if not set(arguments.layers) <= set(LAYERS):
        raise InputError(f"the layers are letters from {''.join(LAYERS)}, not {quoted(arguments.layers)}")
    numbers = [float(parse_number(part, "frame")) for part in arguments.frame.split(",")]
    if (
        len(numbers) != 3
        or not FRAME_SIZES[0] <= numbers[2] <= FRAME_SIZES[1]
        or max(map(abs, numbers)) > 100
    ):
        raise InputError("the frame is X,Y,SIZE: take X and Y from -100 to 100, and SIZE from 2e-5 to 8")
    return Scene(frozenset(arguments.layers), Frame(numbers[0], numbers[1], numbers[2], arguments.island))


def _document(found: islands.Islands) -> dict[str, object]:

    return files.envelope("islands") | {
        **{name: getattr(found.equation, name) for name in ("omega", "A", "harmonics", "g", "quintic")},
        "gap": found.evidence.L,
        "L": found.evidence.L,
        "symbols": found.evidence.symbols,
        "count": found.count,
        "coded": found.coded,
        "islands": [asdict(island) for island in found.islands],
        "evidence": [asdict(finding) for finding in found.evidence.findings],
    }


def _report(found: islands.Islands, scene: Scene, depth: bool) -> Iterator[str]:

    L, parameters = found.evidence.L, naming.parameters(found.equation, depth)
    title = f"{counted(found.count, found.evidence.symbols)} at {parameters} (gap {L}): "
    rows = [Text.assemble((title, look.STRONG), verdict(found.evidence)), Text()]
    width = min(max(shutil.get_terminal_size().columns, 40), 100)
    names = [name for key, name in LAYERS.items() if key in scene.layers and (scene.word or key not in "wo")]
    names += [Text("⣿ islands", look.ISLAND), Text(f"{look.FIXED_POINT} fixed points")]
    legend = Text("ψ across: ") + Text("  ").join(names)
    rows += [islands_plot(found.equation, scene, found, width, 25), legend, Text()]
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
    return (streams.styled(row).removesuffix("\n") for row in rows)
