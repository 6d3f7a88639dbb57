"""What the terminal can be trusted to show."""

import codecs
import locale
import os
import re
import sys
from contextlib import suppress
from pathlib import Path

from gapsol_tui.plots.markers import MARKERS


def default_marker() -> str:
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
