"""An identified profile in words, for the command and the explorer."""

from solver.analyses.identify import Identification


def size(value: float) -> str:
    """A relative distance, to two digits."""
    return f"{value:.1e}".replace("e-0", "e-").replace("e+00", "") if value else "0"


def placement(found: Identification) -> str:
    well = f"the first symbol's well is at x = {found.first_well:.6g}"
    periods = f"{found.shift:+.10g} period{'s' * (abs(found.shift) != 1)}" if found.shift else "none"
    return f"{periods}: {well}, in cell {found.at}"
