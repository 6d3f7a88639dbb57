"""The plane of λ, turned so that its long imaginary axis runs across, and the verdict in words."""

from collections.abc import Iterator, Sequence
from functools import partial

from rich.text import Text

from gapsol_tui.plots import look
from gapsol_tui.plots.canvas import Limits, fraction
from gapsol_tui.plots.chart import Cell, Chart, Curve, Label
from gapsol_tui.plots.legend import in_words, legend, link_words, short_rate
from solver.analyses.stability import Stability, shown_rate
from solver.files import number_text
from solver.model import Code

BOX_WARNING = "collocation on a box; its growth may be false"
VERDICT_WORDS = {"exponential": "exponentially unstable", "oscillatory": "unstable, oscillatory"}
_BOX_REACH = 8.0
"""The Im λ up to which the box is drawn, until the verdict brings its own bound."""


def spectrum_plot(found: Stability | None, box: Sequence[complex], width: int, height: int) -> Text:
    """The half plane Im λ ≥ 0. `box` is the collocation's picture, if that is to be shown."""
    eigenvalues = found.eigenvalues if found else ()
    reach = found.bound.imag if found else _BOX_REACH
    box = [z for z in box if z.imag <= reach]
    top = 1.25 * max([z.real for z in (*eigenvalues, *box)] + [4 * found.threshold if found else 1e-3])
    dots = Curve([z.imag for z in box] * 2, [s * z.real for s in (1, -1) for z in box], look.RIGHT_END, False)
    marks = [Label(0, "o", look.STRONG, 0)] if found else []
    marks += [Label(z.imag, look.EIGENVALUE, look.BAD, s * z.real) for z in eigenvalues for s in (-1, 1)]
    painter = partial(band_cells, found.bands if found else ())
    xlim = (-reach / 50, reach)
    return Chart([dots], xlim, (-top, top), labels=marks, ylabel="Re λ against Im λ", painter=painter).render(
        width, height
    )


def spectrum_legend(box: bool, short: bool = False) -> Text:
    marks = [
        (look.EIGENVALUE, look.BAD, "unstable mode"),
        (look.BAND, look.FORWARD, "continuum" if short else "continuous spectrum"),
        ("o", "", "free phase"),
    ]
    marks += [("⠂", look.RIGHT_END, BOX_WARNING)] if box else []
    return legend(marks)


def verdict_text(found: Stability, width: int = 99) -> Text:
    """The verdict, with the threshold down to which the search holds, or the rate of growth below that."""
    count, threshold = len(found.eigenvalues), short_rate(found.threshold)
    why = f"{count or 'no'} eigenvalue{'s' if count > 1 else ''} with Re λ > {threshold}"
    if found.growth_below:
        why = f"0 < λ < {threshold}, too small to resolve"
    elif found.growth_rate and not count:
        why = f"λ = {number_text(shown_rate(found))}, below the threshold {threshold}"
    word = VERDICT_WORDS.get(found.verdict, found.verdict)
    if len(f"{word}: {why}") > width:
        word = in_words(found.verdict, None, width - len(why) - 2)
    return Text.assemble((word, f"{look.STRONG} {look.VERDICTS[found.verdict][1]}"), f": {why}")


def count_texts(found: Stability, code: Code) -> list[str]:
    """The count of real eigenvalues, unless it is 0, and the links of the code that explain it."""
    count, links = found.real_at_least, found.unstable_links
    counted = f"at least {count:,} real eigenvalue{'s' * (count > 1)}, by a count that needs no threshold"
    return [counted] * (count > 0) + ([link_words(links, code)] if links else [])


def eigenvalue_texts(found: Stability) -> list[str]:
    return [f"λ = {number_text(re)}" + (f" ± {number_text(im)}i" if im else "") for re, im in found.shown()]


def band_cells(
    bands: Sequence[Limits], xlim: Limits, _: Limits, size: tuple[int, int]
) -> Iterator[tuple[int, int, Cell]]:
    columns, rows = size
    for band in bands:
        first, last = (int(fraction(edge, xlim) * columns) for edge in band)
        for column in range(first, min(last + 1, columns)):
            yield rows - 1 - rows // 2, column, (look.BAND, look.FORWARD)
