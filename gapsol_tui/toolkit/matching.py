"""How well some typed words fit a label, allowing for slips, abbreviations and synonyms."""

import re
from collections.abc import Mapping
from difflib import SequenceMatcher
from functools import lru_cache

from gapsol_tui.plots.markers import spelled

_FILLERS = {"a", "an", "the", "to", "of", "in", "my", "this", "it", "is", "as", "how", "do", "i", "show"}


@lru_cache(maxsize=1024)
def words(text: str) -> tuple[str, ...]:
    """In small letters and ASCII, so that `omega` finds ω. A number or a code is one word."""
    return tuple(re.findall(r"[a-z]+|-?\d[\w.,-]*(?<![.,])", spelled(text).lower()))


def score(typed: str, label: str, synonyms: Mapping[str, float]) -> float:
    """Zero for no match. A synonym has a weight, where a word of the label has 1."""
    known = dict.fromkeys(words(label), 1.0) | dict(synonyms)
    fits = {
        word: max((_fit(word, other) * weight for other, weight in known.items()), default=0)
        for word in words(typed)
    }
    if not all(fit for word, fit in fits.items() if word not in _FILLERS):
        return 0
    phrase = spelled(typed).lower().strip()
    whole = phrase in spelled(label).lower() and (len(fits) != 1 or not phrase.isalpha())
    return sum(fits.values()) + whole


@lru_cache(maxsize=8192)
def _fit(typed: str, word: str) -> float:
    if word.startswith(typed):
        return 1 if word == typed else 0.9
    if len(typed) < 3 or not typed.isalpha():  # A number that is nearly right is another number.
        return 0
    if typed in (f"{word}s", f"{word}ing"):
        return 0.9
    if typed[0] == word[0]:
        letters = iter(word)
        if len(typed) > 3 and (
            sorted(typed) == sorted(word) or SequenceMatcher(None, typed, word).ratio() >= 0.8
        ):
            return 0.5
        if all(letter in letters for letter in typed):
            return 0.4
    return 0.3 if len(typed) > 3 and typed in word else 0
