"""Other words for the commands in the palette."""

from functools import cache

SYNONYMS = {
    "save write store keep": ("export", "bookmark what"),
    "download output print figure picture image csv dat json mat matlab npz png pdf svg script": ("export",),
    "load read import": ("open a sweep", "identify", "open a bookmark"),
    "clipboard paste latex cite": ("copy",),
    "favourite favorite remember star": ("bookmark",),
    "theme colour color scheme skin appearance": ("theme:", "light background"),
    "marker font unicode dots resolution": ("braille",),
    "gap": ("bands view", "change the equation", "nudge ω"),
    "band edge bloch floquet mathieu dispersion diagram": ("bands view",),
    "spectrum": ("stability view", "bands view"),
    "omega frequency chemical mu": ("change the equation", "nudge ω"),
    "lattice potential depth amplitude": ("change the equation", "nudge a "),
    "parameters settings options preferences set edit": ("change the equation",),
    "nonlinearity quintic cubic harmonics attractive repulsive method": ("change the equation",),
    "precision accuracy tolerance digits": ("enough digits", "every known digit", "change the equation"),
    "norm energy mass power atoms particles multiplier epsilon numbers values": ("every known digit",),
    "symbols word sequence new solve": ("type a code",),
    "stable unstable instability eigenvalues bogoliubov bdg growth verdict": ("stability view",),
    "proof theorem rigorous exists": ("is proved", "prove that", "certificate"),
    "convergence converged": ("verify the",),
    "time dynamics evolution propagate simulate perturb gpe": ("evolve view",),
    "continuation bifurcation family fold": ("branch view",),
    "poincare phase portrait manifold horseshoe": ("islands view",),
    "catalogue catalog classes thumbnails browse": ("gallery view",),
    "periodic wall kink front domain": ("states view",),
    "scan survey batch grid table": ("sweep view", "a sweep"),
    "profile wavefunction psi plot solution": ("soliton view",),
    "compare overlay hold": ("pin this", "difference"),
    "clear reset": ("unpin all", "undo zoom"),
    "undo previous history": ("go back",),
    "redo history": ("go forward",),
    "logarithmic semilog scale tails decay": ("log|",),
    "fullscreen maximize enlarge bigger": ("maximise",),
    "magnify closer": ("zoom in",),
    "animate play funnel bisection": ("replay",),
    "cancel abort interrupt halt": ("stop",),
    "refresh redraw repaint": ("draw the screen again",),
    "manual keys shortcuts legend docs": ("the help",),
    "exit leave close": ("quit",),
}
"""What may be typed, and parts of the labels that it finds, the most useful first."""


@cache
def synonyms(label: str) -> dict[str, float]:
    """With weights above 1, so that they come before a label that merely has the word in it."""
    return {
        word: 1.09 - 0.02 * rank
        for typed, parts in SYNONYMS.items()
        for rank, part in reversed(list(enumerate(parts)))
        if part in label.lower()
        for word in typed.split()
    }
