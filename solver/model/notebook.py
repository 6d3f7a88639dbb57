"""A result as the short table that a notebook shows."""

from collections.abc import Mapping
from html import escape

from solver.model.codes import format_code
from solver.model.equation import Equation

_MOST_SYMBOLS = 24


def html_table(title: str, rows: Mapping[str, object]) -> str:
    """A row for each name and value, unless the value is None. A tuple is a code."""
    cells = "".join(
        f'<tr><th>{escape(name)}</th><td style="text-align: left">{escape(_text(value))}</td></tr>'
        for name, value in rows.items()
        if value is not None
    )
    return f"<table><caption>{escape(title)}</caption>{cells}</table>"


def _text(value: object) -> str:
    if isinstance(value, Equation):
        terms = {"ω": value.omega, "A": value.A, **value.extra_terms}
        return ", ".join(f"{name} = {text}" for name, text in terms.items())
    if isinstance(value, tuple):
        more = f",… ({len(value):,} symbols)" if len(value) > _MOST_SYMBOLS else ""
        return format_code(value[:_MOST_SYMBOLS]) + more
    return str(value)
