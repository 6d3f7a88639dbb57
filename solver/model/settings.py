"""How a soliton is to be solved: the finite problem and the accuracy. Checked once, then frozen."""

from dataclasses import dataclass

from solver.errors import InputError
from solver.numbers.parsing import Exact, Number, parse_number, parse_whole, quoted

MAX_PERIODS = 5000
MAX_DIGITS = 500
DEFAULT_DIGITS = 12
DEFAULT_PSI_INF = 1e6
MAX_PSI_INF = 1e12
METHODS = ("strips", "paper")
DEFAULT_STEP = 0.02


@dataclass(frozen=True, init=False)
class Settings:
    """M and K are the empty wells around the code; None or "auto" takes the least that give `digits`.

    `psi_inf` is the |ψ| that counts as a collapse. `digits` is the accuracy promised for ε (relative) and
    for the profile (relative to its peak); None or "auto" takes enough to tell every bracket's ends apart.
    `method` is the anchored search, "strips", or the "paper"'s own, whose RK4 step is at most `step`.
    Every value may be given as text.
    """

    M: int | None
    K: int | None
    psi_inf: Exact
    digits: int | None
    method: str
    step: Exact

    def __init__(
        self,
        *,
        M: Number | None = None,
        K: Number | None = None,
        psi_inf: Number = DEFAULT_PSI_INF,
        digits: Number | None = DEFAULT_DIGITS,
        method: str = METHODS[0],
        step: Number = DEFAULT_STEP,
    ) -> None:
        values = {
            "M": _whole_or_auto(M, "M", MAX_PERIODS),
            "K": _whole_or_auto(K, "K", MAX_PERIODS),
            "psi_inf": parse_number(psi_inf, "psi_inf", "ψ∞"),
            "digits": _whole_or_auto(digits, "digits", MAX_DIGITS),
            "method": str(method).strip().lower(),
            "step": parse_number(step, "step"),
        }
        for name, value in values.items():
            object.__setattr__(self, name, value)
        if not 1e2 <= self.psi_inf <= MAX_PSI_INF:
            raise InputError(f"ψ∞ must be from 1e2 to 1e12, not {quoted(psi_inf)}", "psi_inf")
        if self.method not in METHODS:
            raise InputError(f"method must be {' or '.join(METHODS)}, not {quoted(method)}", "method")
        if not 2e-4 <= self.step <= 0.1:
            raise InputError(f"step must be from 0.0002 to 0.1, not {quoted(step)}", "step")


def _is_auto(value: Number | None) -> bool:
    return isinstance(value, str) and value.strip().lower() == "auto"


def _whole_or_auto(value: Number | None, field: str, highest: int) -> int | None:
    return None if value is None or _is_auto(value) else parse_whole(value, field, 1, highest)
