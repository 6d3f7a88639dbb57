"""Every kernel, with arguments of the types that it is called with. Their values do not matter.

The first process takes kernels from the top of a list and its children from the bottom. They meet among the
short ones, so that none waits long for another.
"""

from pkgutil import resolve_name

import numpy as np

from solver.flow.coefficients import Model
from solver.flow.nonlinearity import LINEAR
from solver.runtime.compiling import Version
from solver.strips.fan import Fan

_1D, _2D, _3D, _4D, _5D = (np.empty((1,) * rank) for rank in range(1, 6))
_MODEL = Model(_2D, 0.0, LINEAR, 0.0, 0.0, 0.0, 0)
_FAN = Fan(0, 0, 0.0, 0.0, 0.0, 0.0, _2D, 0.0, 0.0)

Table = dict[str, tuple[object, ...]]

SOLVING: Table = {
    "flow.orbits:carry": (_MODEL, 0, _2D, _1D, 0.0),
    "flow.segments:shoot": (_MODEL, _2D, _2D, _2D, 0),
    "orbit.newton:orient": (_2D, _2D, _1D),
    "orbit.newton:sweep": (_2D, _2D, _1D, _2D, _1D, 0.0, _2D),
    "orbit.newton:_iterate": (_MODEL, _2D, _2D, _2D, _1D, _1D, False, _1D),
    "strips.fan:linear_reach": (_MODEL, _2D, _1D, 0.0),
    "strips.fan:_open": (_MODEL, _2D, _2D, _1D, _1D, _3D),
    "flow.orbits:collapses": (_MODEL, 0, _2D, 0.0, 0.0, 0.0),
    "flow.segments:_at_gauss_points": (_MODEL, _MODEL, _2D, _4D),
    "flow.segments:sample": (_MODEL, np.empty(1, np.int64), _2D, _1D),
    "strips.fan:locate": (_FAN, _1D, 0.0),
    "strips.fan:follow": (_FAN, _2D, _3D, 0.0, _2D),
    "strips.scan:_settle": (_MODEL, _FAN, _2D, 0.0),
    "strips.ends:find_ends": (_MODEL, _FAN, 0.0, 0.0, 0.0),
    "strips.children:_narrow": (_MODEL, _FAN, _2D, _2D, _3D, 0.0),
}
"""Those that every solve runs."""

VERDICTS: Table = {
    "flow.segments:potentials": (_MODEL, _2D),
    "analyses.stability.transfer:_integrate": (_5D, _3D, _5D, _2D),
    "analyses.stability.transfer:advance": (_4D, _3D, _4D, _4D, _1D, _1D, False),
    "analyses.stability.evans:_bloch": (_4D, _3D, np.empty((1, 1, 1), complex)),
    "analyses.stability.evans:_evaluate": (_4D, _4D, _4D, False, 0, 0, False, False, _3D),
}

_RARE: Table = {
    "strips.paper.rk4:march": (_1D, _1D, 0.0, 0.0, 0.0, 0.0, 0.0, 0, 0),
    "orbit.polish:_nonlinear_parts": (_MODEL, _2D, _2D),
}

ALL = VERDICTS | _RARE | SOLVING


def version(name: str) -> Version:
    return Version(resolve_name(f"solver.{name}"), ALL[name])
