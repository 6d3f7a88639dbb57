"""Codes: a soliton's symbols, one a well, from the first that is not zero to the last."""

import operator
import re
from collections.abc import Iterable, Mapping, Set
from itertools import accumulate, islice, pairwise
from typing import SupportsIndex

from solver.errors import InputError
from solver.numbers.parsing import plain_minus, quoted

Symbol = int | str
"""A whole number for an even or odd state of one cell; a number and a letter, like "1a", for any other."""
Code = tuple[Symbol, ...]

FIRST_SYMMETRIC_LETTER = "s"
"""Letters before it go in mirror pairs. The rest are for a cell's further even or odd states."""

MAX_LOBES = 20
MAX_SYMBOLS = 10_000
_MAX_WRITTEN = 10 * MAX_SYMBOLS
"""Outer zeros do not count towards the limit, but an endless iterable must still end in an error."""

_REMEDY = "write whole numbers with commas between them, like 1,0,-1"
_ELLIPSIS = re.compile(r"\\(?:[lc]?dots[bc]?)(?![a-zA-Z])|\. ?\. ?\.|[…⋯]|· ?· ?·")
_LATEX_SPACE = re.compile(r"\\(?:left|right|[bB]igg?[lr]?|q?quad)(?![a-zA-Z])|\\[,;:! ]|~")
_CLOSERS = {"$": "$", r"\(": r"\)", r"\[": r"\]", r"\{": r"\}", "{": "}", "[": "]", "(": ")"}
_SYMBOL = re.compile(r"[+-]?(?:0|[1-9][0-9]{0,17}[a-z]?)")
_TIMES = re.compile(r"×|∗|\\times(?![a-zA-Z])")
_TOKEN = re.compile(r"[()]|\*\s*[^\s()*]*|[^\s()*]+")
_UNPARTED = re.compile(r"[^\s(]\(")
_REPEATS = "repeat a part like 1,0*3,1 or (1,0,-1)*40"


def parse_code(value: str | Iterable[Symbol]) -> Code:
    r"""A code from symbols, or from text: `1,-1`, `2 1a`, `(1,0*2)*3`, `\{\ldots,0,1,-1,0,\ldots\}`.

    Outer zeros are dropped. Anything that could be read in two ways raises `InputError`.
    """
    symbols = _read(value)
    filled = [k for k, symbol in enumerate(symbols) if symbol]
    if not filled:
        raise InputError("a code of zeros alone is ψ = 0, not a soliton: include a symbol such as 1", "code")
    return _within_limit(symbols[filled[0] : filled[-1] + 1])


def parse_word(value: str | Iterable[Symbol], field: str = "code") -> Code:
    """Symbols in the same spellings, with every zero kept. `field` is `code`, or the side of a background."""
    try:
        return _within_limit(_read(value))
    except InputError as error:
        raise InputError(str(error).replace("the code", _subject(field)), field) from None


def _read(value: str | Iterable[Symbol]) -> Code:
    written = _from_text(value) if isinstance(value, str) else _from_numbers(value)
    symbols = tuple(islice(written, _MAX_WRITTEN + 1))
    if not symbols:
        raise InputError(f"the code is empty: {_REMEDY}", "code")
    return _within_limit(symbols, _MAX_WRITTEN)


def _within_limit(symbols: Code, limit: int = MAX_SYMBOLS) -> Code:
    _check_length(len(symbols), limit)
    return symbols


def _check_length(length: int, limit: int) -> None:
    if length > limit:
        raise InputError(f"the code is too long: give at most {MAX_SYMBOLS:,} symbols", "code")


def _subject(field: str) -> str:
    return "the code" if field == "code" else f"the {field} block"


def format_code(code: Iterable[Symbol]) -> str:
    """The plainest spelling, `1,0,-1`, which `parse_code` reads back."""
    return ",".join(map(str, code))


def letter(symbol: Symbol) -> str:
    """The symbol's letter, or "" for a whole number."""
    return symbol[-1] if isinstance(symbol, str) and symbol[-1].isalpha() else ""


def number(symbol: Symbol) -> int:
    """The symbol without its letter."""
    return int(symbol[:-1]) if isinstance(symbol, str) else symbol


def nodes_of(symbol: Symbol, L: int) -> int:
    """Those of its state: a repulsive one grows from one of the L levels below ω, and an attractive one from
    a level above."""
    size = abs(number(symbol))
    return L - size if size <= L else size - 1


def whole_symbols(L: int) -> Code:
    """The symbols that every equation has in gap L."""
    return tuple(range(-L, L + 1))


def check_numbers(code: Iterable[Symbol], numbers: range, where: str, field: str = "code") -> None:
    """Raise `InputError` unless each symbol is 0 or has one of these numbers."""
    for place, symbol in enumerate(code, start=1):
        if symbol and (size := abs(number(symbol))) not in numbers:
            use = f"symbols from -{numbers[-1]} to {numbers[-1]}"
            hint = ", with commas between them" if size > 9 else ", or take ω in a higher gap"
            if numbers[0] > 1:
                use, hint = f"0 and ±{numbers[0]} to ±{numbers[-1]}", hint if size > numbers[-1] else ""
                where += ", where the nonlinearity only attracts"
            raise InputError(
                f"symbol {symbol} (place {place} of {_subject(field)}) is not in the alphabet of {where}: "
                f"use {use}{hint}",
                field,
            )


def negated(code: Iterable[Symbol]) -> Code:
    """The code of −ψ(x)."""
    return tuple(_spelt(-number(symbol), letter(symbol)) for symbol in code)


def mirrored(code: Iterable[Symbol], L: int) -> Code:
    """The code of ψ(−x)."""
    return tuple(_mirror_image(symbol, L) for symbol in reversed(tuple(code)))


def parity_of(code: Code, L: int) -> int:
    """1 if the code's soliton is even about its centre, −1 if it is odd, and otherwise 0."""
    return {code: 1, negated(code): -1}.get(mirrored(code, L), 0)


def _mirror_image(symbol: Symbol, L: int) -> Symbol:
    """A symbol has the sign of its leftmost lobe, so an odd number of nodes turns the sign."""
    whole, mark = number(symbol), letter(symbol)
    if mark and mark < FIRST_SYMMETRIC_LETTER:
        mark = chr(ord(mark) + (1 if (ord(mark) - ord("a")) % 2 == 0 else -1))
    return _spelt(-whole if nodes_of(whole, L) % 2 else whole, mark)


def _spelt(whole: int, mark: str) -> Symbol:
    return f"{whole}{mark}" if mark else whole


def _from_numbers(values: Iterable[Symbol]) -> Iterable[Symbol]:
    if isinstance(values, Set | Mapping | bytes | bytearray) or not isinstance(values, Iterable):
        raise InputError(
            f"a code is text or a list of symbols in order, like [1, 0, -1], not {quoted(values)}", "code"
        )
    for value in values:
        if type(value) is int:
            yield value
        elif isinstance(value, str) and _SYMBOL.fullmatch(value) and letter(value):
            yield _symbol(value)
        elif (
            isinstance(value, SupportsIndex) and not isinstance(value, bool) and not getattr(value, "ndim", 0)
        ):
            yield operator.index(value)
        else:
            raise InputError(
                f"a code's symbols must be integers, or lettered like '1a', not {quoted(value)}", "code"
            )


def _from_text(text: str) -> Iterable[Symbol]:
    body = _unwrapped(_LATEX_SPACE.sub(" ", _ELLIPSIS.sub(" … ", plain_minus(text))))
    words = _repeated(_words(_TIMES.sub("*", body)))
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
                inside = text[len(opener) : -len(closer)]
                # The first and last bracket of (1,0)*3,(1) are not a pair.
                if min(accumulate((glyph == "(") - (glyph == ")") for glyph in f" {inside}")) == 0:
                    text = inside.strip()
    return text


def _words(body: str) -> list[str]:
    entries = [entry.strip() for entry in re.split("[,;]", body)]
    if not entries[-1]:
        entries.pop()
    if not all(entries):
        raise InputError(f"the code has a comma with no symbol before it: {_REMEDY}", "code")
    if any(map(_UNPARTED.search, entries)):
        raise InputError(f"a bracket inside the code must follow a comma: {_REPEATS}", "code")
    # Text copied from a PDF may part a sign from its digit. Only straight after a comma is that unambiguous.
    return [word for entry in entries for word in _TOKEN.findall(re.sub(r"^([(\s]*[+-])\s+", r"\1", entry))]


def _repeated(tokens: list[str]) -> list[str]:
    """The words with every repeat written out. Each length is checked before it is made."""
    words: list[str] = []
    opened: list[int] = []
    part = 0  # how many of the last words a count would repeat
    for token, following in pairwise([*tokens, ""]):
        if token == "(":
            opened.append(len(words))
            part = 0
        elif token == ")":
            if not opened or not following.startswith("*"):
                raise InputError(f"a ')' in the code needs a '(' before it, and a count: {_REPEATS}", "code")
            part = len(words) - opened.pop()
        elif token.startswith("*"):
            times = token[1:].strip()
            if not part or not re.fullmatch("[1-9][0-9]*", times):
                raise InputError(
                    f"{quoted(token)} in the code needs symbols before it and a count from 1: {_REPEATS}",
                    "code",
                )
            more = int(times[:18]) - 1
            _check_length(len(words) + part * more, _MAX_WRITTEN)
            words += words[-part:] * more if more else ()
            part = 0
        else:
            words.append(token)
            part = 1
    if opened:
        raise InputError(f"a '(' in the code is not closed: {_REPEATS}", "code")
    return words


def _symbol(word: str) -> Symbol:
    if not _SYMBOL.fullmatch(word):
        raise InputError(f"cannot read {quoted(word)} in the code: {_REMEDY}", "code")
    return str(word).removeprefix("+") if letter(word) else int(word)
