"""Where an axis is marked, and with what."""

import math
from collections.abc import Callable, Iterable
from decimal import Decimal

from gapsol_tui.plots.canvas import Limits

Tick = tuple[float, str]
Ticker = Callable[[Limits, int], list[Tick]]


def limits_of(values: Iterable[float]) -> Limits:
    """Limits that hold the finite values, and that differ even if the values do not."""
    finite = [value for value in values if math.isfinite(value)]
    low, high = min(finite, default=0.0), max(finite, default=0.0)
    if high - low > max(1e-12 * abs(high), 1e-305):
        return low, high
    return (min(low, 0), max(high, 0)) if abs(high) > 1e-305 else (-1, 1)


def round_values(limits: Limits, most: int, least_step: int = 0) -> list[Decimal]:
    """At most `most` multiples (but two may always be) of the least 1, 2 or 5 × 10ⁿ that allows it."""
    low, high = map(Decimal, limits)
    most = max(most, 2)
    unit = Decimal(1).scaleb(((high - low) / most).adjusted())
    for factor in (1, 2, 5, 10, 20, 50):
        step = max(unit * factor, Decimal(least_step))
        first, last = math.ceil(low / step), math.floor(high / step)
        if last - first < most:
            break
    return [k * step for k in range(first, last + 1)]


def plain_ticks(limits: Limits, most: int) -> list[Tick]:
    """Ticks at round numbers."""
    return [(float(value), tick_text(value)) for value in round_values(limits, most)]


def tick_text(value: Decimal) -> str:
    value = value.normalize()
    return f"{value:f}" if abs(value.adjusted()) < 5 else f"{value:e}".replace("e+", "e")


def decade_ticks(limits: Limits, most: int) -> list[Tick]:
    """Ticks for an axis that holds log₁₀ of a quantity."""
    return [(float(power), f"1e{int(power)}" if power else "1") for power in round_values(limits, most, 1)]


def x_ticks(period: float) -> Ticker:
    """For x in a lattice: in π if the period is a small multiple of π/4, and otherwise at round numbers."""
    quarters = 4 * period / math.pi
    return pi_ticks if 0.5 < quarters < 100 and abs(quarters - round(quarters)) < 1e-8 else plain_ticks


def pi_ticks(limits: Limits, most: int) -> list[Tick]:
    """Ticks at multiples of π, or at fractions of it where the limits hold fewer than two."""
    periods = limits[0] / math.pi, limits[1] / math.pi
    values = round_values(periods, most, 1)
    if len(values) < 2:
        values = round_values(periods, min(most, 5))
    names = {"0π": "0", "1π": "π", "-1π": "-π"}
    labels = (f"{value.normalize():f}π" for value in values)
    return [
        (float(value) * math.pi, names.get(text, text)) for value, text in zip(values, labels, strict=True)
    ]
