"""A soliton for a person to read: the numbers, the brackets and a plot."""

import math
import shutil
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from gapsol_tui.cli import streams
from gapsol_tui.cli.remarks import remarks, rough
from gapsol_tui.plots.sampling import sample_profile
from gapsol_tui.plots.soliton import soliton_plot
from solver.codes import Code, format_code
from solver.decimals import known
from solver.files.jsontext import number_text
from solver.records import Bracket, Real, Verification
from solver.soliton import Soliton

_CODE_SYMBOLS = 24
_WORD_WIDTH = 26
_TABLE_ROWS = 30
_TABLE_DIGITS = 6
_PLOT_HEIGHT = 14


def report(soliton: Soliton, moved: Verification | None = None) -> Iterator[str]:
    """The lines of `gapsol solve`. The numbers come last, so that a small window ends on them."""
    if soliton.brackets:
        yield "Brackets: the intervals of ε whose orbits follow ever more of the code"
        yield from bracket_table(soliton.brackets)
        yield ""
    yield from _plot(soliton)
    yield from _summary(soliton)
    if moved:
        yield from _verification(moved)


def bracket_table(brackets: Sequence[Bracket]) -> Iterator[str]:
    """A row a bracket; a long table keeps its first and last rows."""
    left_out = max(len(brackets) - _TABLE_ROWS, 0)
    half = _TABLE_ROWS // 2
    kept = [*brackets[:half], *brackets[-half:]] if left_out else brackets
    rows = [("word", "s", "left − ε", "right − ε", "width"), *map(_row, kept)]
    lines = _aligned([[streams.legible(cell) for cell in row] for row in rows])
    if left_out:
        lines.insert(1 + half, f"  … {left_out:,} more: --json has them all")
    yield from lines


def short_word(word: Iterable[int]) -> str:
    """A word with its runs counted (0×4), and cut at the start to fit its column."""
    parts: list[str] = []
    for symbol, run in groupby(word):
        count = len(list(run))
        parts += [f"{symbol}×{count}"] if count > 2 else [str(symbol)] * count
    text = " ".join(parts)
    return text if len(text) <= _WORD_WIDTH else "… " + text[1 - _WORD_WIDTH :].partition(" ")[2]


def short_code(code: Code) -> str:
    """A code in full or, if it is long, by its two ends and its length."""
    if len(code) <= _CODE_SYMBOLS:
        return format_code(code)
    return f"{format_code(code[:6])},…,{format_code(code[-6:])} ({len(code):,} symbols)"


def _row(bracket: Bracket) -> tuple[str, ...]:
    lengths = (bracket.left_offset, bracket.right_offset, bracket.width)
    shown = (known(length, bracket.offset_error, _TABLE_DIGITS) for length in lengths)
    # A length smaller than its error is not known to be zero.
    return (
        short_word(bracket.word),
        f"{bracket.s:+d}",
        *(f"{value:e}" if value else "≈ 0" for value in shown),
    )


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
    return ["  ".join(["", name.ljust(first), *map(str.rjust, cells, others)]) for name, *cells in rows]


def _plot(soliton: Soliton) -> Iterator[str]:
    width = _columns()
    room = width // (soliton.L + 1) - 4  # the symbols that fit, at a cell for each lobe
    window = None
    if len(soliton.code) > room:
        room = max(room // 2, 1)
        window = (soliton.equation.well(-1), soliton.equation.well(room) + math.pi / 2)
    plot = soliton_plot(sample_profile(soliton, width, window), width, _PLOT_HEIGHT)
    if streams.legible(plot.plain) != plot.plain:
        yield "(The plot needs a UTF-8 locale, such as LANG=C.UTF-8.)"
    else:
        if window:
            yield f"The first {room} of {len(soliton.code):,} symbols"
        yield from streams.styled(plot).splitlines()
    yield ""


def _summary(soliton: Soliton) -> Iterator[str]:
    equation, settings, error = soliton.equation, soliton.settings, soliton.error
    M, K = (" (auto)" if given is None else "" for given in (settings.M, settings.K))
    entries = {
        "gap": f"{soliton.gap}, with symbols from -{soliton.L} to {soliton.L}",
        "norm N": number_text(soliton.shown("norm")),
        "energy E": number_text(soliton.shown("energy")),
        "launch ε": number_text(soliton.shown("epsilon")),
        "multiplier λ": number_text(soliton.shown("multiplier")),
        "settings": f"M = {soliton.M}{M}, K = {soliton.K}{K}, ψ∞ = {settings.psi_inf}, "
        f"digits = {soliton.digits}",
        "relative error": f"truncation {rough(error.truncation)}, rounding {rough(error.rounding)}",
    }
    if soliton.route == "paper":
        entries["method"] = f"the paper's, with an RK4 step of at most {settings.step}"
    yield f"Soliton {short_code(soliton.code)} at ω = {equation.omega}, A = {equation.A}"
    for label, value in entries.items():
        yield f"  {streams.legible(label):<19}{value}"
    for remark in remarks(soliton):
        yield from textwrap.wrap(streams.legible(f"Note: {remark}"), _columns())


def _verification(moved: Verification) -> Iterator[str]:
    entries: dict[str, tuple[Real | None, Real | None]] = {
        "norm N": (moved.norm, moved.resolution),
        "energy E": (moved.energy, moved.resolution),
        "launch ε": (moved.epsilon, moved.resolution),
        "profile": (moved.profile, moved.resolution),
        "bracket widths": (moved.widths, moved.width_resolution),
    }
    yield f"Relative changes with M = {moved.M}, K = {moved.K}, ψ∞ = {moved.psi_inf}"
    for label, (change, resolution) in entries.items():
        if change is not None and resolution is not None:
            size = rough(change) if change > resolution else f"none above the rounding, {rough(resolution)}"
            yield f"  {streams.legible(label):<19}{size}"


def _columns() -> int:
    return min(max(shutil.get_terminal_size().columns, 40), 160)
