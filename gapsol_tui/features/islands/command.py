"""`gapsol islands`: the plane (ψ, ψ'), and the evidence for the coding."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import asdict
from functools import partial

from rich.text import Text

from gapsol_tui.cli import options, streams
from gapsol_tui.cli.computing import computed, solved
from gapsol_tui.cli.saving import deliver, destination
from gapsol_tui.features.islands.figure import draw_islands
from gapsol_tui.features.islands.options import IslandsOptions
from gapsol_tui.features.islands.plot import (
    LAYERS,
    SYMBOLS_SEEN,
    Scene,
    counted,
    findings,
    islands_plot,
    verdict,
)
from gapsol_tui.plots import look
from gapsol_tui.text import naming
from solver import files
from solver.analyses import islands
from solver.linear import check_alphabet
from solver.model import Settings, parse_code, parse_word


def run(arguments: Namespace) -> int:
    equation, chosen = options.equation(arguments), IslandsOptions.from_arguments(arguments)
    word = parse_word(chosen.code) if chosen.code is not None else ()
    islands.refuse_without_islands(equation)
    check_alphabet(word, equation)
    target, depth = destination(arguments), options.depth_given(arguments)
    scene = Scene(chosen, word[:SYMBOLS_SEEN])
    if any(word) and "o" in chosen.layers:
        scene = scene.with_orbit(solved(options.Request(equation, parse_code(word), Settings())))
    found: islands.Islands = computed(lambda: islands.island_steps(equation))
    document, draw = _document(found), partial(draw_islands, found, scene, naming.parameters(equation, depth))
    header = {key: value for key, value in document.items() if key not in ("islands", "evidence", "symbols")}
    points = ((island.symbol, island.fixed_point) for island in found.islands)
    rows = [(symbol, point.psi, point.dpsi) if point else (symbol, None, None) for symbol, point in points]
    dataset = files.Dataset(header, ("symbol", "psi", "dpsi"), rows, document)
    deliver(arguments, target, dataset, draw, lambda: _report(found, scene, depth))
    return 0


def _document(found: islands.Islands) -> dict[str, object]:
    return files.envelope("islands") | {
        **files.equation_keys(found.equation),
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
    width = min(streams.columns(), 100)
    names = [
        name
        for key, name in LAYERS.items()
        if key in scene.options.layers and (scene.word or key not in "wo")
    ]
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
