"""`gapsol islands`: the plane (ψ, ψ'), and the evidence for the coding."""

import shutil
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING

from gapsol_tui import naming
from gapsol_tui.cli import options, streams
from gapsol_tui.cli.command import Command
from solver.codes import check_alphabet, parse_code, parse_word
from solver.errors import InputError
from solver.parsing import parse_number, quoted
from solver.records import Progress
from solver.settings import Settings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from gapsol_tui.plots.scene import Scene
    from solver.islands.survey import Islands


def add_options(parser: ArgumentParser) -> None:
    options.add_equation(parser)
    add = parser.add_argument_group("the picture").add_argument
    add("--code", help="draw the h-strip of this word, and its soliton's orbit")
    add(
        "--layers",
        default="uwo",
        metavar="LETTERS",
        help="u: U⁺ and U⁻, m: the unstable manifold, w: the word's strip, o: the orbit, s: all h-strips, "
        "v: all v-strips (default: %(default)s)",
    )
    add("--island", action="store_true", help="show only the island of the word's first symbol")
    add(
        "--frame",
        default="0,0,1",
        metavar="X,Y,SIZE",
        help="pan and zoom: the centre and the size, in half-sizes of the whole (default: %(default)s)",
    )
    options.add_output(parser, saves="the fixed points")


def run(arguments: Namespace) -> int:
    from gapsol_tui.cli.computing import computing, solved
    from gapsol_tui.cli.destination import destination
    from gapsol_tui.cli.saving import deliver
    from solver.bands import find_gap
    from solver.files.dataset import Dataset

    equation, scene, depth = options.equation(arguments), _scene(arguments), options.depth_given(arguments)
    word = parse_word(arguments.code) if arguments.code is not None else ()
    check_alphabet(word, find_gap(equation).index)
    target, scene = destination(arguments), scene._replace(word=word).shortened()
    if any(word) and "o" in scene.layers:
        orbit = solved(options.Problem(equation, parse_code(word), Settings())).orbit
        scene = scene._replace(orbit=tuple((float(point.psi), float(point.dpsi)) for point in orbit))
    with computing() as line:
        from solver.islands.survey import island_steps

        for step in island_steps(equation):
            if isinstance(step, Progress):
                line.progress = step
    assert not isinstance(step, Progress)
    found, document = step, _document(step)

    def draw(figure: "Figure") -> None:
        from gapsol_tui.figures.islands import draw_islands

        draw_islands(found, scene, naming.parameters(equation, depth), figure)

    header = {key: value for key, value in document.items() if key not in ("islands", "evidence", "symbols")}
    points = ((island.symbol, island.fixed_point) for island in found.islands)
    rows = [(symbol, point.psi, point.dpsi) if point else (symbol, None, None) for symbol, point in points]
    dataset = Dataset(header, ("symbol", "psi", "dpsi"), rows, document)
    deliver(arguments, target, dataset, draw, lambda: _report(found, scene, depth))
    return 0


def _scene(arguments: Namespace) -> "Scene":
    from gapsol_tui.plots.scene import FRAME_SIZES, LAYERS, Frame, Scene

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


def _document(found: "Islands") -> dict[str, object]:
    from solver.files.document import envelope

    return envelope("islands") | {
        **{name: getattr(found.equation, name) for name in ("omega", "A", "harmonics", "g", "quintic")},
        "gap": found.evidence.L,
        "L": found.evidence.L,
        "symbols": found.evidence.symbols,
        "count": found.count,
        "coded": found.coded,
        "islands": [asdict(island) for island in found.islands],
        "evidence": [asdict(finding) for finding in found.evidence.findings],
    }


def _report(found: "Islands", scene: "Scene", depth: bool) -> Iterator[str]:
    from rich.text import Text

    from gapsol_tui.plots import look
    from gapsol_tui.plots.islands import islands_plot
    from gapsol_tui.plots.scene import LAYERS, counted, findings, verdict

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


COMMAND = Command(
    name="islands",
    summary="draw and count the islands, with evidence for the coding",
    examples=("--omega 4 -A -10", "--omega 1 -A -1", "--omega 1 -A -3 --json"),
    add_options=add_options,
    run=run,
)
