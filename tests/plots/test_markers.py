from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len
from rich.text import Text

import gapsol_tui
import solver
from gapsol_tui.plots.markers import redrawn, redrawn_text, spelled


def line(text, marker="ascii"):
    return "".join(redrawn(text, marker))


def test_spare_cells_pay_for_spelling_so_that_columns_stay():
    assert line("│ ω      1   │") == "| omega  1   |"
    assert line("  ψ    0    1") == "  psi  0    1"
    assert line("╰── ε ↓ ────╯") == "+-- eps v --+"
    assert line("│ω = 1.25│") == "|w = 1.25|"


def test_prose():
    assert spelled("ψ'' − ψ³, U⁺, 10⁻¹²") == "psi'' - psi^3, U+, 10^-12"
    assert spelled("V₀ sin²x, ψ∞, |Ψ|") == "V0 sin^2x, psi_inf, |Psi|"
    styled = redrawn_text(Text.assemble("ω = ", ("λ", "red"), "\n", ("x", "bold")), "ascii")
    assert [styled.plain[span.start : span.end] for span in styled.spans] == ["lambda", "x"]


def test_dots_become_blocks_or_strokes():
    assert line("⠁⢀⡇⣿⠉", "block") == "▘▗▌█▀"
    assert line("⠁⢀⡇⣿⠉", "half") == "▀▄██▀"
    assert line("⠉⠒⣀⡇⡜⢣⣿") == "'-.|/\\#"


@given(st.text("ωψ∞²⁻ ─⣿⠂x1é漢…\u0301", max_size=20))
def test_a_line_keeps_its_width(text):
    assert line(text).isascii() and len(line(text)) == cell_len(text)


def test_every_glyph_that_the_screen_uses_has_a_spelling():
    packages = (Path(package.__file__).parent for package in (gapsol_tui, solver))
    readers = {"codes.py", "parsing.py", "markers.py", "textcells.py", "tokens.py"}
    files = (file for package in packages for file in package.rglob("*.py") if file.name not in readers)
    glyphs = {glyph for file in files for glyph in file.read_text(encoding="utf-8")} - {"?"}
    assert [glyph for glyph in glyphs if "?" in spelled(glyph)] == []
