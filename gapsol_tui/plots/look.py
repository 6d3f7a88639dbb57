"""Every glyph and colour. The colours are the terminal's own sixteen, so they suit its background."""

MARKER = "braille"
DOTS = (2, 4)
"""The marker's dots in a cell, across and down."""

FAINT = "dim"
STALE = "bright_black"
"""For what is left of an earlier result."""
STRONG = "bold"
ACCENT = "bold cyan"
HINT = "italic"
WARNING = "yellow"
BAD = "bold red"
PROVED = "green"
CURSOR = "reverse"
SELECTOR = {True: "●", False: "○"}

SOLITON = "cyan"
LATTICE = "bright_black"
LATTICE_LEVELS = "▁▂▃▅"
LEFT_END = "yellow"
RIGHT_END = "magenta"

Y_AXIS, Y_TICK, CORNER, X_AXIS, X_TICK = "│┤└─┬"
BAR_LEFT, BAR_GAP, BAR_RIGHT, BAR_CHILD, BAR_CHOSEN = "├─┤▒█"
FUNNEL = "blue"
FUNNEL_LEFT, FUNNEL_BAR, FUNNEL_CENTRE, FUNNEL_RIGHT = "╺━┿╸"
POINTER, OPEN, CLOSED, WRONG, MORE = "▶▾▸✗…"
ZERO_LINE = "┈"
LOBES = {1: "▲", 0: "·", -1: "▼"}
DIRECTION = {1: "↓", -1: "↑"}

FORWARD, BACKWARD, ISLAND, MANIFOLD = "blue", "red", "green", "magenta"
H_STRIPS, V_STRIPS, CHOSEN_STRIP = "bright_blue", "bright_red", "bold yellow"
FIXED_POINT, ORBIT_POINT = "+●"

OVERLAYS = ("green", "magenta", "yellow", "red")
"""For the curves that are laid over the main one. Each also carries a letter or a number."""
OVERLAY_NAMES = "abcd"
VERDICTS = {
    "stable": ("S", "green"),
    "exponential": ("E", "red"),
    "oscillatory": ("O", "yellow"),
    "undecided": ("?", "dim"),
}
UNSTABLE_LINK = "×"
EVENTS = {"fold": "F", "breaking": "B", "crossing": "X"}
EIGENVALUE, BAND, EDGE = "●━┊"
