"""Formulas keep their meaning in ASCII, on the screen and on the standard streams."""

import io

import pytest

from gapsol_tui.cli import streams
from gapsol_tui.plots.markers import spelled


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("as x → ±∞", "as x -> +-inf"),
        ("to +∞ and −∞, ψ∞ = 1e6", "to +inf and -inf, psi_inf = 1e6"),
        ("ψ → −ψ; ← and → edit; ←↑↓→ ←→", "psi -> -psi; <- and -> edit; <^v> <>"),
        ("iΨ_t = −Ψ_xx + UΨ + g|Ψ|²Ψ", "i Psi_t = -Psi_xx + U Psi + g|Psi|^2 Psi"),
        ("Δψ, ωN, 2π, 10⁻¹²", "Delta psi, omega N, 2pi, 10^-12"),
        ("V₀/2 × norm, x0 + t·length, 2×4 dots", "V0/2 * norm, x0 + t*length, 2x4 dots"),
    ],
)
def test_a_formula(text, plain, monkeypatch):
    assert spelled(text) == plain
    stream = io.TextIOWrapper(io.BytesIO())
    monkeypatch.setattr("sys.stdout", stream)
    monkeypatch.setattr("sys.stderr", io.StringIO())
    monkeypatch.setattr(streams, "_marker", streams.current_marker())
    streams.use_marker("ascii")
    streams.write([text])
    assert stream.buffer.getvalue().decode() == plain
