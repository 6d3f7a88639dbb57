"""Well-known lattices, as the texts of the equation's fields. Each ω lies in a gap."""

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
    "sech": Preset(
        "No lattice, and attraction: the plain soliton √2 sech x.", {"omega": "-1", "A": "0", "g": "-1"}
    ),
    "focusing": Preset(
        "Attraction in the cosine lattice, with ω below the first band.",
        {"omega": "-2", "A": "-3", "g": "-1"},
    ),
    "photorefractive": Preset(
        "A focusing lattice whose nonlinearity saturates.",
        {"omega": "-2", "A": "-3", "g": "-10", "saturation": "1"},
    ),
    "nonlinear lattice": Preset(
        "No potential. Attraction and repulsion take turns along x.",
        {"omega": "-1", "A": "0", "g": "-cos(2x)"},
    ),
    "defect": Preset(
        "Cell 1 is deeper by b, and holds five symbols where the others hold three.",
        {"omega": "1", "A": "-6", "W": "-b*exp(-(x - pi)^2)", "parameters": "b=6"},
    ),
    "surface": Preset(
        "The lattice ends at a step of height h, to the left of cell 1.",
        {"omega": "1", "A": "-3", "W": "h*(x < pi/2)", "parameters": "h=10"},
    ),
    "trap": Preset(
        "A harmonic trap round cell 0. Cells that lie too high hold only 0.",
        {"omega": "0", "A": "-6", "W": "k*x^2", "parameters": "k=0.02"},
    ),
    "quasiperiodic": Preset(
        "A second lattice of depth b, whose period is shorter by the golden ratio.",
        {"omega": "0", "A": "-6", "W": "b*cos((1 + sqrt(5))*x)", "parameters": "b=1"},
    ),
}
