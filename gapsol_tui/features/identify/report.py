"""An identified profile in words, for the command and the explorer."""

from solver.analyses.identify import Identification


def size(value: float) -> str:
    """A relative distance, to two digits."""
    return f"{value:.1e}".replace("e-0", "e-").replace("e+00", "") if value else "0"


def placement(found: Identification) -> str:
    periods = f"{found.shift:+} period{'' if abs(found.shift) == 1 else 's'}" if found.shift else "none"
    return f"{periods}: the first symbol's well is at x = {found.first_well:.6g}"
