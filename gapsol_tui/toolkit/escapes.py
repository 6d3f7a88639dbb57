"""Shorter escape sequences. Textual gives each run its whole style, which in a theme is some 40 bytes."""

import re
from functools import lru_cache

_RUN = r"\x1b\[([\d;]+)m([^\x1b\n]*)\x1b\[0m((?:\x1b\[\d+;\d+H)*)"
"""A style, its text, a reset, and any moves of the cursor."""
_CODE = re.compile(r"[34]8;5;\d+|[34]8;2;\d+;\d+;\d+|\d+")


def shortened(update: str) -> str:
    """Where runs follow one another, each sets only the colours that differ."""
    return re.sub(f"(?:{_RUN})+", _joined, update)


def _joined(runs: re.Match[str]) -> str:
    pieces: list[str] = []
    held = "", "39", "49"
    for codes, text, moves in re.findall(_RUN, runs[0]):
        effects, fore, back = _parts(codes)
        if effects != held[0]:
            changes = [
                "0",
                *filter(None, [effects]),
                *(code for code in (fore, back) if code not in ("39", "49")),
            ]
        else:
            fore = fore if effects or text.strip(" ") else held[1]
            changes = [code for code in (fore, back) if code not in held]
        held = effects, fore, back
        pieces += f"\x1b[{';'.join(changes)}m" if changes else "", text, moves
    return "".join(pieces) + "\x1b[0m"


@lru_cache(maxsize=4096)
def _parts(codes: str) -> tuple[str, str, str]:
    """The effects, such as bold, and the two colours."""
    effects, fore, back = [], "39", "49"
    for code in _CODE.findall(codes):
        if re.match(r"[39]\d", code):
            fore = code
        elif re.match(r"4\d|10\d", code):
            back = code
        else:
            effects.append(code)
    return ";".join(effects), fore, back
