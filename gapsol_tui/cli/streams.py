"""The standard streams: results on one, messages on the other, in whatever encoding they have."""

import codecs
import io
import locale
import os
import re
import shutil
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from gapsol_tui.plots.markers import MARKERS, redrawn_text, spelled, spelled_at
from solver.errors import InputError

if TYPE_CHECKING:
    from rich.text import Text

_marker = "braille"
"""How the streams draw. Like them, it belongs to the process."""


def prepare() -> None:
    """Make the streams safe to use: stand in for a closed one, and spell out what a locale cannot show."""
    for name in ("stdin", "stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, io.StringIO())
    use_marker(_default_marker())


def use_marker(marker: str) -> None:
    """Draw plots so. With `ascii`, nothing else is written at all."""
    global _marker
    _marker = marker
    codecs.register_error("gapsol.spell", _spell)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="ascii" if marker == "ascii" else "utf-8", errors="gapsol.spell")


def current_marker() -> str:
    return _marker


def columns() -> int:
    """The width of a report."""
    return min(max(shutil.get_terminal_size().columns, 40), 160)


def legible(text: str) -> str:
    """`text` as standard output will show it, for layouts that count characters."""
    return spelled(text) if _marker == "ascii" else text


def styled(text: "Text") -> str:
    """`text` with the colours that standard output can show: none in a pipe, or with NO_COLOR."""
    from rich.console import Console  # --help does not wait for it.

    console = Console(file=sys.stdout)
    with console.capture() as capture:
        console.print(redrawn_text(text, _marker), soft_wrap=True)
    return capture.get()


def write(pieces: Iterable[str]) -> None:
    """Write results to standard output, and flush while a failure can still be reported."""
    try:
        for piece in pieces:
            sys.stdout.write(piece)
        sys.stdout.flush()
    except OSError as error:
        # Python flushes once more as it exits, and would complain of the same failure.
        with suppress(OSError), open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise
        cause = (error.strerror or str(error)).lower()
        raise InputError(f"cannot write the output ({cause}): send it somewhere else") from error


def tell(message: str) -> None:
    """One line for the user on standard error."""
    aside(f"gapsol: {message}\n")


def point_at(caret: str) -> None:
    """A line and a caret under it. The caret keeps its place when π is spelt out."""
    line, mark = caret.split("\n")
    aside(f"  {legible(line)}\n  {' ' * len(legible(line[: len(mark) - 1]))}^\n")


def aside(text: str) -> None:
    """Write to standard error. Nobody listening there is no reason to lose a result."""
    with suppress(OSError):
        sys.stderr.write(text)
        sys.stderr.flush()


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(spelled_at(error.object, k) for k in range(error.start, error.end)), error.end


def _default_marker() -> str:
    """The one in `GAPSOL_MARKER`; otherwise braille in a UTF-8 locale, and ASCII in any other."""
    if (chosen := os.environ.get("GAPSOL_MARKER", "")) in MARKERS:
        return chosen
    return "braille" if _is_utf8(sys.stdout.encoding or "utf-8") and _locale_is_utf8() else "ascii"


def _locale_is_utf8() -> bool:
    """A locale that SSH brought along counts by its name, even if this machine does not have it."""
    ctype = _ctype_at_start()
    name = os.environ.get("LC_ALL") or ctype or os.environ.get("LANG") or "C"
    if "utf8" in name.lower().replace("-", ""):
        return True
    return ctype == os.environ.get("LC_CTYPE") and _is_utf8(locale.getencoding())


def _ctype_at_start() -> str | None:
    """In the C locale Python sets LC_CTYPE to C.UTF-8 for itself, which says nothing of the terminal."""
    now = os.environ.get("LC_CTYPE")
    if now == "C.UTF-8":
        with suppress(OSError):
            found = re.search(rb"(?:^|\0)LC_CTYPE=([^\0]*)", Path("/proc/self/environ").read_bytes())
            return os.fsdecode(found[1]) if found else None
    return now


def _is_utf8(encoding: str) -> bool:
    try:
        return codecs.lookup(encoding).name == "utf-8"
    except LookupError:
        return False
