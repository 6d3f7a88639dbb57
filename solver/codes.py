"""Codes: a soliton's symbols, one a well, from the first that is not zero to the last."""

import operator
import re
from collections.abc import Iterable, Mapping, Set
from itertools import islice

from solver.errors import InputError
from solver.parsing import plain_minus, quoted

Code = tuple[int, ...]

MAX_SYMBOLS = 10_000
_MAX_WRITTEN = 10 * MAX_SYMBOLS
"""Outer zeros do not count towards the limit, but an endless iterable must still end in an error."""

_REMEDY = "write whole numbers with commas between them, like 1,0,-1"
_ELLIPSIS = re.compile(r"\\(?:[lc]?dots[bc]?)(?![a-zA-Z])|\. ?\. ?\.|[…⋯]|· ?· ?·")
_LATEX_SPACE = re.compile(r"\\(?:left|right|[bB]igg?[lr]?|q?quad)(?![a-zA-Z])|\\[,;:! ]|~")
_CLOSERS = {"$": "$", r"\(": r"\)", r"\[": r"\]", r"\{": r"\}", "{": "}", "[": "]", "(": ")"}
_SYMBOL = re.compile(r"[+-]?(?:0|[1-9][0-9]{0,17})")


def parse_code(value: str | Iterable[int]) -> Code:
    r"""A code from whole numbers, or from text: `1,-1`, `1 -1`, `[+1, -1]`, `\{\ldots,0,1,-1,0,\ldots\}`.

    Outer zeros are dropped. Anything that could be read in two ways raises `InputError`.
    """
    symbols = _read(value)
    filled = [k for k, symbol in enumerate(symbols) if symbol]
    if not filled:
        raise InputError("a code of zeros alone is ψ = 0, not a soliton: include a symbol such as 1", "code")
    return _within_limit(symbols[filled[0] : filled[-1] + 1])


def parse_word(value: str | Iterable[int], field: str = "code") -> Code:
    """Symbols in the same spellings, with every zero kept. `field` is `code`, or the side of a background."""
    try:
        return _within_limit(_read(value))
    except InputError as error:
        raise InputError(str(error).replace("the code", _subject(field)), field) from None


def _read(value: str | Iterable[int]) -> Code:
    written = _from_text(value) if isinstance(value, str) else _from_numbers(value)
    symbols = tuple(islice(written, _MAX_WRITTEN + 1))
    if not symbols:
        raise InputError(f"the code is empty: {_REMEDY}", "code")
    return _within_limit(symbols, _MAX_WRITTEN)


def _within_limit(symbols: Code, limit: int = MAX_SYMBOLS) -> Code:
    if len(symbols) > limit:
        raise InputError(f"the code is too long: give at most {MAX_SYMBOLS:,} symbols", "code")
    return symbols


def _subject(field: str) -> str:
    return "the code" if field == "code" else f"the {field} block"


def format_code(code: Iterable[int]) -> str:
    """The plainest spelling, `1,0,-1`, which `parse_code` reads back."""
    return ",".join(map(str, code))


def check_alphabet(code: Iterable[int], L: int, field: str = "code") -> None:
    """Raise `InputError` unless every symbol is one of −L…L."""
    for place, symbol in enumerate(code, start=1):
        if abs(symbol) > L:
            hint = ", with commas between them" if abs(symbol) > 9 else ", or take ω in a higher gap"
            raise InputError(
                f"symbol {symbol} (place {place} of {_subject(field)}) is not in the alphabet of gap {L}: "
                f"use symbols from -{L} to {L}{hint}",
                field,
            )


def negated(code: Iterable[int]) -> Code:
    """The code of −ψ(x)."""
    return tuple(-symbol for symbol in code)


def mirrored(code: Iterable[int], L: int) -> Code:
    """The code of ψ(−x).

    Symbol i has L − |i| nodes and the sign of its leftmost lobe, so an odd number of nodes turns the sign.
    """
    return tuple(-symbol if (L - abs(symbol)) % 2 else symbol for symbol in reversed(tuple(code)))


def _from_numbers(values: Iterable[int]) -> Iterable[int]:
    if isinstance(values, Set | Mapping | bytes | bytearray) or not isinstance(values, Iterable):
        raise InputError(
            f"a code is text or a list of symbols in order, like [1, 0, -1], not {quoted(values)}", "code"
        )
    for value in values:
        try:
            symbol = None if isinstance(value, bool) else operator.index(value)
        except TypeError:
            symbol = None
        if symbol is None:
            raise InputError(f"a code's symbols must be integers, not {quoted(value)}", "code")
        yield symbol


def _from_text(text: str) -> Iterable[int]:
    body = _unwrapped(_LATEX_SPACE.sub(" ", _ELLIPSIS.sub(" … ", plain_minus(text))))
    words = _words(body)
    for edge, neighbour in ((0, 1), (-1, -2)):
        if len(words) > 1 and words[edge] == "…":
            if words[neighbour] != "…" and _symbol(words[neighbour]):
                raise InputError(
                    f"dots next to the symbol {words[neighbour]} may mean that it repeats: "
                    "put a 0 between them, or leave the dots out of the code",
                    "code",
                )
            del words[edge]
    if "…" in words:
        raise InputError("dots inside a code could stand for anything: write out every symbol", "code")
    return map(_symbol, words)


def _unwrapped(text: str) -> str:
    """The text inside any matching brackets and maths delimiters, without a sentence's punctuation."""
    text = re.sub(r"(?<=[$)\]}])[.,;]$", "", text.strip())
    for _ in _CLOSERS:
        for opener, closer in _CLOSERS.items():
            if len(text) > len(opener) and text.startswith(opener) and text.endswith(closer):
                text = text[len(opener) : -len(closer)].strip()
    return text


def _words(body: str) -> list[str]:
    entries = [entry.strip() for entry in re.split("[,;]", body)]
    if not entries[-1]:
        entries.pop()
    if not all(entries):
        raise InputError(f"the code has a comma with no symbol before it: {_REMEDY}", "code")
    # Text copied from a PDF may part a sign from its digit. Only straight after a comma is that unambiguous.
    return [word for entry in entries for word in re.sub(r"^([+-])\s+", r"\1", entry).split()]


def _symbol(word: str) -> int:
    if not _SYMBOL.fullmatch(word):
        raise InputError(f"cannot read {quoted(word)} in the code: {_REMEDY}", "code")
    return int(word)
