"""What a line that was typed in the palette, or pasted, asks for: `omega 1.5 A -4`, `time 100` or a code."""

import dataclasses
import re
from collections.abc import Mapping
from functools import partial

from gapsol_tui.explorer import fields, wording
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.shell.norm import seek_norm
from gapsol_tui.explorer.state import FIRST_VIEW
from gapsol_tui.explorer.view import View
from gapsol_tui.plots import look
from gapsol_tui.toolkit.picker import Choice
from solver.errors import InputError
from solver.model import Settings, parse_code, parse_word

_FIELDS = (
    {
        spelling.lower(): name
        for name, label in fields.LABELS.items()
        for spelling in (name, label, name.replace("_", "-"))
        if name != "form"
    }
    | {"norm": "norm", "gap": "gap"}
    | {"at": "first_cell"}
)
_SETTINGS = {each.name for each in dataclasses.fields(Settings)}
_WORDS = ("auto", "none", "paper", "strips", "yes", "no", "all")
"""Values with no digit in them. Any other word after a name is a search, such as `code in latex`."""


def understood(session: Session, front: View, text: str) -> Choice | None:
    """None if the text is no request. One that cannot be met raises `InputError`."""
    options = {front.options.entry(name).label: name for name in front.TYPED}
    if values := _values(text, options):
        changes = {name: front.options.read(name, value) for name, value in values.items()}
        front.check(**changes)
        return Choice(f"{front.TITLE}: {text.strip()}", "set", partial(front.choose, **changes))
    if not (values := _values(text, _FIELDS)):
        try:
            parse_word(text)
        except InputError:
            return None
        values = {"code": text}
    if values.keys() == {"gap"}:
        return None
    return (_seeking if values.keys() & {"norm", "gap"} else _solving)(session, front, values)


def _values(text: str, names: Mapping[str, str]) -> dict[str, str]:
    """The values in `name value name=value --name value`, or none if the text is anything else."""
    known = "|".join(map(re.escape, names))
    before, *parts = re.split(rf"(?i)(?:^|[\s,;]+)-{{0,2}}({known})(?:\s*=\s*|\s+)", text.strip())
    pairs = zip(parts[::2], parts[1::2], strict=True)
    values = {names.get(name.lower(), ""): value.strip("'\"") for name, value in pairs}
    plain = all(re.search(r"\d", value) or value in _WORDS for value in values.values())
    return values if plain and not before and "" not in values else {}


def _solving(session: Session, front: View, values: dict[str, str]) -> Choice:
    problem = session.state.problem
    forms = [depth for depth, names in fields.FORMS.items() if not values.keys().isdisjoint(names)]
    if len(forms) > 1:
        raise InputError("these belong to two forms of the equation: give ω and A, or μ and V₀")
    named = dataclasses.replace(problem, depth=forms[0]) if forms else problem
    asked = fields.read(fields.written(named) | values, named, session.zeros_count)
    hidden = "code" in values and "tree" not in front.USES
    solve = partial(session.view, asked, front=FIRST_VIEW if hidden else None)
    others = (f", {fields.LABELS[name]} = {values[name]}" for name in values if name in _SETTINGS)
    return Choice(f"Solve {wording.title(asked)}{''.join(others)}", "go", solve)


def _seeking(session: Session, front: View, values: dict[str, str]) -> Choice:
    norm, gap, code = (values.pop(name, None) for name in ("norm", "gap", "code"))
    if norm is None or values.keys() & {"omega", "mu"}:
        raise InputError("a norm takes the place of ω, and a gap goes with it: write it like norm 4 gap 2")
    if session.zeros_count:
        raise InputError("a norm finds the ω of a soliton only: leave this view first")
    now = session.state.problem
    named = dataclasses.replace(now, depth="V0" in values) if values.keys() & {"A", "V0"} else now
    asked = fields.read(fields.written(named) | values, named) if values else now
    asked = dataclasses.replace(asked, node=parse_code(code) if code else now.node)
    return Choice(
        f"Find the ω with the norm {norm}", "go", partial(seek_norm, session, front, asked, norm, gap)
    )


def with_request(session: Session, front: View, text: str, matching: list[Choice]) -> list[Choice]:
    """The palette's choices. A request comes first, unless it cannot be met: 8 may mean Figure 8."""
    try:
        return [*filter(None, [understood(session, front, text)]), *matching]
    except InputError as error:
        refuse = partial(front.app.notify, str(error), severity="warning")
        return [*matching, Choice(f"{look.WRONG} {error}", "", refuse)]


def take_paste(session: Session, front: View, text: str) -> None:
    """Text that no field has taken."""
    try:
        if not (choice := understood(session, front, text)):
            raise InputError("it is neither a code, like 1,0,-1, nor values, like omega 1.5")
    except InputError as error:
        front.app.notify(f"The pasted text was not taken: {error}", severity="warning")
    else:
        session.focus.open(None)
        choice.run()
