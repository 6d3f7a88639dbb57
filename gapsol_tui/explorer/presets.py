"""Well-known lattices, as the texts of the equation's fields. Each ω lies in the first gap."""

from typing import NamedTuple


class Preset(NamedTuple):
    about: str
    texts: dict[str, str]
    """By the names of `Equation`'s arguments. The other terms are plain."""


PRESETS = {
    "cosine": Preset("The optical lattice of the paper, A cos 2x.", {"omega": "1", "A": "-3"}),
    "Kronig-Penney": Preset(
        "Square wells of depth A, which fill the share w of a period.",
        {"omega": "-5", "A": "-10", "U": "A*(cos(2x) > cos(pi*w))", "parameters": "w=0.5"},
    ),
    "Bragg": Preset(
        "A Bragg grating: two layers of equal thickness, with the period 1.",
        {"omega": "5", "A": "-30", "U": "A*sign(cos(2*pi*x))", "period": "1"},
    ),
    "ratchet": Preset(
        "Lopsided wells. A soliton's mirror image is no soliton here.",
        {"omega": "0", "A": "-5", "U": "A*(cos(2x) + b*sin(4x))", "parameters": "b=0.25"},
    ),
    "elliptic": Preset(
        "Jacobi's cn². The wells are a cosine at m = 0, and narrow as m nears 1.",
        {"omega": "-3", "A": "-10", "U": "A*cn(2*ellipk(m)*x/pi, m)^2", "parameters": "m=0.9"},
    ),
    "Gaussian": Preset(
        "A row of Gaussian wells of depth A and width w, as from optical tweezers.",
        {"omega": "-3", "A": "-10", "U": "A*exp(-((mod(x + pi/2, pi) - pi/2)/w)^2)", "parameters": "w=0.6"},
    ),
}
