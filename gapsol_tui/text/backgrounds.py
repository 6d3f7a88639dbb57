"""What lies on either side of a code that is not a soliton's."""

from typing import NamedTuple

from solver.model import Code, format_code

_MOST_SYMBOLS = 12


class Backgrounds(NamedTuple):
    """The blocks that repeat outwards. With `periodic`, the code itself takes the place of both."""

    left: Code = (0,)
    right: Code = (0,)
    periodic: bool = False

    def round(self, code: Code) -> tuple[Code, Code]:
        """The left and right blocks of that code."""
        return (code, code) if self.periodic else (self.left, self.right)

    def name(self, code: Code) -> str:
        """`periodic (1,0)` or `wall (1) 0 (-1)`: what is in parentheses repeats for ever."""
        if self.periodic:
            return f"periodic ({_short(code)})"
        return f"wall ({_short(self.left)}) {_short(code)} ({_short(self.right)})"

    def wells(self, code: Code, most: int) -> tuple[float, float]:
        """The stretch to plot, in wells: the code and each block in full, as far as `most` wells allow."""
        left, right = (max(len(block) + 1, 3) for block in self.round(code))
        room = max((most - len(code)) // 2, 2)
        first = 0.5 - min(left, room)
        return first, min(len(code) + 0.5 + min(right, room), first + max(most, 5))


def _short(word: Code) -> str:
    if len(word) <= _MOST_SYMBOLS:
        return format_code(word)
    return f"{format_code(word[:3])},…,{format_code(word[-3:])} [{len(word):,} symbols]"
