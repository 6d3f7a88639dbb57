"""The way back, and forward again, through what was viewed."""

from dataclasses import dataclass

from gapsol_tui.explorer.state import Place

_LONGEST = 200


@dataclass(frozen=True, slots=True)
class History:
    """Both lists end with the place that is nearest."""

    back: tuple[Place, ...] = ()
    forward: tuple[Place, ...] = ()

    def leaving(self, place: Place) -> "History":
        return History((*self.back[1 - _LONGEST :], place))

    def stepped(self, here: Place, step: int) -> "tuple[History, Place] | None":
        """The history after one step back (−1) or forward (+1), and where it leads. None at the end."""
        if step < 0 and self.back:
            return History(self.back[:-1], (*self.forward, here)), self.back[-1]
        if step > 0 and self.forward:
            return History((*self.back, here), self.forward[:-1]), self.forward[-1]
        return None
