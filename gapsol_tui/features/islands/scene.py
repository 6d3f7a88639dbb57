"""What a picture of the plane (ψ, ψ') shows, and the words that go with it. Nothing here needs NumPy."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from rich.text import Text

from gapsol_tui.plots import look
from solver.analyses import islands
from solver.model import Code

LAYERS = {
    "u": Text.assemble(("U⁺", look.FORWARD), " ", ("U⁻", look.BACKWARD)),
    "m": Text("manifold", look.MANIFOLD),
    "w": Text("strip", look.CHOSEN_STRIP),
    "o": Text(f"{look.ORBIT_POINT}orbit", look.SOLITON),
    "s": Text("h-strips", look.H_STRIPS),
    "v": Text("v-strips", look.V_STRIPS),
}
"""The layers that can be switched off, by their keys."""

FRAME_SIZES = (2.0**-16, 8.0)
"""The narrowest and the widest window."""


class Frame(NamedTuple):
    """A window, in units of the half-size of what it starts from: all the islands, or the word's first."""

    x: float = 0.0
    y: float = 0.0
    size: float = 1.0
    close: bool = False


class Scene(NamedTuple):
    """`word` names the selected h-strip, and `orbit` holds ψ and ψ' at a soliton's wells."""

    layers: frozenset[str] = frozenset("um")
    frame: Frame = Frame()
    word: Code = ()
    orbit: tuple[tuple[float, float], ...] = ()

    def shortened(self) -> Scene:
        """Later symbols move a strip by less than a dot."""
        return self._replace(word=self.word[:8])


def counted(count: int, symbols: Code) -> str:
    return f"{count} {'island' if count == len(symbols) else 'piece'}{'s' * (count != 1)}"


def verdict(evidence: islands.Evidence) -> Text:
    """Whether the evidence is for the coding, or which hypotheses fail."""
    if evidence.coded:
        return Text("looks coded")
    failed = [finding.hypothesis for finding in evidence.findings if finding.holds is False]
    names = f"Hypothesis {failed[0]} fails" if len(failed) == 1 else f"Hypotheses {' and '.join(failed)} fail"
    return Text(f"not coded: {names}", look.WARNING)


def findings(evidence: islands.Evidence) -> Iterable[Text]:
    words = {True: ("holds", look.ISLAND), False: ("fails", look.BAD), None: ("untested", look.FAINT)}
    for finding in evidence.findings:
        word, style = words[finding.holds]
        yield Text.assemble((f"Hypothesis {finding.hypothesis} {word}: ", style), finding.detail)
