"""The options of `gapsol islands`."""

from argparse import ArgumentParser
from collections.abc import Iterable
from dataclasses import dataclass

from gapsol_tui.cli import options
from gapsol_tui.cli.record import Options, option
from solver.errors import InputError
from solver.numbers import parse_number, quoted

EXAMPLES = ("--omega 4 -A -10", "--omega 1 -A -1", "--omega 1 -A -3 --json")

FRAME_SIZES = (2.0**-16, 8.0)
"""The narrowest and the widest window."""
WHOLE = (0.0, 0.0, 1.0)
_LAYERS = "umwosv"


def parse_layers(letters: Iterable[str]) -> str:
    if not set(letters) <= set(_LAYERS):
        raise InputError(f"the layers are letters from {_LAYERS}, not {quoted(letters)}")
    return "".join(key for key in _LAYERS if key in letters)


def _parse_frame(frame: str | tuple[float, ...]) -> tuple[float, ...]:
    parts = frame.split(",") if isinstance(frame, str) else frame
    numbers = tuple(float(parse_number(part, "frame")) for part in parts)
    if len(numbers) == 3 and FRAME_SIZES[0] <= numbers[2] <= FRAME_SIZES[1] and max(map(abs, numbers)) <= 100:
        return numbers
    raise InputError("the frame is X,Y,SIZE: take X and Y from -100 to 100, and SIZE from 2e-5 to 8")


@dataclass(frozen=True)
class IslandsOptions(Options):
    GROUP = ("the picture",)

    code: str | None = option(
        None, "draw the h-strip of this word, and its soliton's orbit", "CODE", parse=str, saved=False
    )
    layers: str = option(
        "uwo",
        "u: U⁺ and U⁻, m: the unstable manifold, w: the word's strip, o: the orbit, s: all h-strips, "
        "v: all v-strips (default: %(default)s)",
        "LETTERS",
        parse=parse_layers,
    )
    island: bool = option(False, "show only the island of the word's first symbol", saved=False)
    frame: tuple[float, ...] = option(
        WHOLE,
        "pan and zoom: the centre and the size, in half-sizes of the whole (default: 0,0,1)",
        "X,Y,SIZE",
        parse=_parse_frame,
        saved=False,
    )


def add_options(parser: ArgumentParser) -> None:
    options.add_equation(parser)
    IslandsOptions.add_flags(parser)
    options.add_output(parser, saves="the fixed points")
