"""How a soliton is to be solved: the finite problem and the accuracy. Checked once, then frozen."""

from dataclasses import dataclass

from solver.errors import InputError
from solver.parsing import Exact, Number, parse_number, parse_whole, quoted

MAX_PERIODS = 5000
MAX_DIGITS = 500
DEFAULT_DIGITS = 12
DEFAULT_PSI_INF = 1e6


@dataclass(frozen=True, init=False)
class Settings:
    """M and K are the empty wells around the code; None or "auto" takes the least that give `digits`.

    `psi_inf` is the |ψ| that counts as a collapse. `digits` is the accuracy promised for ε (relative) and
    for the profile (relative to its peak). Every value may be given as text.
    """

    M: int | None
    K: int | None
    psi_inf: Exact
    digits: int

    def __init__(
        self,
        *,
        M: Number | None = None,
        K: Number | None = None,
        psi_inf: Number = DEFAULT_PSI_INF,
        digits: Number = DEFAULT_DIGITS,
    ) -> None:
        values = {
            "M": _periods(M, "M"),
            "K": _periods(K, "K"),
            "psi_inf": parse_number(psi_inf, "psi_inf", "ψ∞"),
            "digits": parse_whole(digits, "digits", 1, MAX_DIGITS),
        }
        for name, value in values.items():
            object.__setattr__(self, name, value)
        if not 1e2 <= self.psi_inf <= 1e12:
            raise InputError(f"ψ∞ must be from 1e2 to 1e12, not {quoted(psi_inf)}", "psi_inf")


def _is_auto(value: Number | None) -> bool:
    return isinstance(value, str) and value.strip().lower() == "auto"


def _periods(value: Number | None, field: str) -> int | None:
    return None if value is None or _is_auto(value) else parse_whole(value, field, 1, MAX_PERIODS)
