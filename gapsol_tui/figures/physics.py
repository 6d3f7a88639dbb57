"""Branches, spectra and runs in time."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from gapsol_tui.figures import style
from gapsol_tui.plots.arms import arms, naming_spot
from gapsol_tui.plots.branch import branch_limits, gap_edges, runs
from gapsol_tui.plots.evolution import rate_text, row_of
from gapsol_tui.plots.spectrum import BOX_WARNING, verdict_text
from solver.continuation.record import Trace
from solver.evolution.record import Evolution, Frame
from solver.stability.record import Stability


def draw_branches(traces: Sequence[Trace], title: str, figure: Figure) -> None:
    parameter, (xlim, ylim) = traces[0].parameter, branch_limits(traces)
    axes = figure.add_subplot(xlabel=r"$\omega$" if parameter == "omega" else "$A$", ylabel="$N$")
    spots = [spot for trace in traces for spot in trace.spots]
    judged = any(spot.stability for spot in spots)
    for arm in arms(traces):
        for verdict, run in runs(arm.spots):
            # Past the last pair, the colours come again with other dashes.
            turn, place = divmod(arm.number, len(style.LINES))
            colour, dashes = style.LINES[place][0], style.LINES[(place + turn) % len(style.LINES)][1]
            if judged:
                colour, dashes = style.VERDICTS[verdict] if verdict else ("0.75", "-")
            x, y = [getattr(spot, parameter) for spot in run], [spot.norm for spot in run]
            axes.plot(x, y, dashes, color=colour, label=(verdict or "not judged") if judged else arm.name)
        if judged and (named := naming_spot(arm, parameter, (xlim, ylim))):
            at = getattr(named, parameter), named.norm
            axes.annotate(arm.name, at, (-3, 4), textcoords="offset points", ha="right")
    for spot in spots:
        if mark := {"fold": "o", "breaking": "s"}.get(spot.kind):
            axes.plot(getattr(spot, parameter), spot.norm, f"k{mark}", ms=3.5, mfc="w", label=spot.kind)
    for edge in gap_edges(traces[0]):
        if xlim[0] <= edge <= xlim[1]:
            axes.axvline(edge, color=style.GREY, lw=0.6, label="gap's edge")
    axes.set(xlim=xlim, ylim=ylim)
    axes.set_title(title, wrap=True)
    handles, labels = axes.get_legend_handles_labels()
    once = dict(zip(labels, handles, strict=True))
    axes.legend(once.values(), once.keys())


def draw_spectrum(found: Stability, box: Sequence[complex], title: str, figure: Figure) -> None:
    axes = figure.add_subplot(xlabel=r"Re $\lambda$", ylabel=r"Im $\lambda$")
    reach = found.bound.imag
    box = [z for z in box if z.imag <= reach]
    starts, stops = np.array([*found.bands, *((-a, -b) for a, b in found.bands)]).reshape(-1, 2).T
    axes.vlines(np.zeros(len(starts)), starts, stops, color=style.SKY, lw=3, label="bands")
    for values, mark, colour, name in (
        (box, ".", style.GREY, BOX_WARNING),
        (found.eigenvalues, "o", style.RED, "unstable"),
    ):
        if values:
            points = np.array([(a * z.real, b * z.imag) for z in values for a in (1, -1) for b in (1, -1)])
            axes.plot(*points.T, mark, color=colour, ms=4, label=name)
    axes.plot(0, 0, "ko", ms=4, mfc="w", label="phase")
    side = 1.25 * max(4 * found.threshold, 0, *(z.real for z in (*found.eigenvalues, *box)))
    axes.set(xlim=(-side, side), ylim=(-reach, reach))
    axes.ticklabel_format(axis="x", scilimits=(-2, 3), useMathText=True)
    axes.set_title(f"{title}\n{verdict_text(found).plain}", wrap=True)
    figure.legend(loc="outside lower center", ncols=4)


def draw_evolution(found: Evolution, title: str, figure: Figure) -> None:
    figure.set_size_inches(7, 3.2)
    figure.suptitle(title + "  (untrusted)" * (not found.trusted), fontsize=9, wrap=True)
    density = figure.add_subplot(1, 2, 1, xlabel="$x$", ylabel="$t$")
    mesh = density.pcolormesh(found.x, found.t, found.density, cmap="magma_r", rasterized=True)
    figure.colorbar(mesh, label=r"$|\Psi|^2$")
    first = Frame(0, 0, found.x, found.density[0])
    style.x_in_pi(density, row_of(first, first).near.limits, 6)

    axes = figure.add_subplot(1, 2, 2, xlabel="$t$", ylabel="deviation", yscale="log")
    axes.plot(found.t, np.maximum(found.deviation, 1e-16), color=style.BLUE)
    if growth := found.growth:
        t = np.array([growth.start, growth.stop])
        fit = growth.first * np.exp(growth.rate * (t - growth.start))
        axes.plot(t, fit, "|--", color=style.RED, label=f"rate {rate_text(growth)}")
        axes.legend()
