"""The page of numbers in full, for digits that do not fit in the panes."""

from decimal import Decimal

from rich.text import Text

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import Result
from gapsol_tui.plots import funnel, look
from gapsol_tui.toolkit.page import Page
from solver.numbers import known, significant


def numbers_page(session: Session, result: Result) -> Page:
    """Every known digit of the soliton's numbers, and of the marked bracket."""
    sections, level = [], session.state.marked
    if result.soliton:
        heading = f"Soliton {wording.title(result.problem)}, {result.soliton.digits} digits"
        sections.append(_section(heading, dict(result.soliton.in_full)))
        if warning := wording.truncation_warning(result.soliton):
            # Above the digits, which can fill many screens.
            sections.insert(0, warning)
        error, (lower, upper) = result.soliton.error, result.soliton.edges
        errors = {"truncation": significant(error.truncation, 1), "rounding": significant(error.rounding, 1)}
        sections.append(_section("Relative errors, estimated", errors))
        if edges := {name: edge for name, edge in (("lower", lower), ("upper", upper)) if edge.is_finite()}:
            own = "the gap far out" if result.problem.equation.W else f"gap {result.soliton.gap}"
            sections.append(_section(f"Edges of {own}", edges))
        if stages := result.soliton.stages:
            told = (Text(stage.text) for stage in stages)
            sections.append(Text("\n").join([Text("How it was reached", look.ACCENT), *told]))
        if not result.soliton.final:
            sections.append(Text("These are the digits so far, not all that were asked for.", look.WARNING))
        if result.soliton.note:
            sections.append(Text(result.soliton.note, look.WARNING))
    if result.brackets:
        bracket = result.brackets[level]
        values = {"l": known(bracket.left, bracket.end_error), "r": known(bracket.right, bracket.end_error)}
        if result.soliton:
            values["l − ε"] = known(bracket.left_offset, bracket.offset_error)
            values["r − ε"] = known(bracket.right_offset, bracket.offset_error)
        values["width"] = known(bracket.width, bracket.offset_error)
        name = funnel.name(bracket, result.brackets[0], 40)
        sections.append(_section(f"Bracket {name}, level {level:,}", values))
    return Page("All known digits", sections, "n")


def _section(heading: str, values: dict[str, Decimal]) -> Text:
    rows = [
        Text.assemble((f"{label:<11}", look.FAINT), wording.number(value) if value else "≈ 0")
        for label, value in values.items()
    ]
    return Text("\n").join([Text.assemble((heading, look.ACCENT)), *rows])
