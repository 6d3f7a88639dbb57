"""Words of varying length, such that each well of every code matches exactly one of them."""

from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.analyses.proof.checker import code_edges
from solver.model.codes import Code, Symbol, format_code

DEFAULT_WORDS = 3000

Indices = NDArray[np.intp]
Marks = NDArray[np.bool_]
Edges = tuple[Indices, Indices]
"""Pairs of words, of which the second may be read one well after the first."""


class Word(NamedTuple):
    """A well's own symbol, and those that are known before and after it."""

    before: Code
    middle: Symbol
    after: Code

    @property
    def code(self) -> Code:
        return (*self.before, self.middle, *self.after)

    def __str__(self) -> str:
        runs = [(s, len(list(run))) for s, run in groupby((*self.before, f"[{self.middle}]", *self.after))]
        return ",".join(f"{symbol}*{n}" if n > 2 else format_code([symbol] * n) for symbol, n in runs)

    def cell(self, steps: list[dict[str, Any]]) -> dict[str, Any]:
        """Its entry in a certificate."""
        return {"word": list(self.code), "middle": len(self.before), "steps": steps}


def edges_of(words: list[Word], symbols: Code) -> Edges:
    first, second = np.array([*code_edges({"symbols": symbols, "cells": [w.cell([]) for w in words]})]).T
    return first, second


def lengthened(words: list[Word], edges: Edges, symbols: Code, left: Marks, right: Marks) -> list[Word]:
    """The words, with each marked one replaced by all that are one symbol longer on that side.

    A word gains nothing from a symbol that its neighbour on that side does not know, so neighbours grow too.
    """
    first, second = edges
    left = _with_neighbours(left, np.array([len(word.before) for word in words]), second, first)
    right = _with_neighbours(right, np.array([len(word.after) for word in words]), first, second)
    longer: list[Code] = [(symbol,) for symbol in symbols]
    return [
        Word(start + word.before, word.middle, word.after + end)
        for k, word in enumerate(words)
        for start in (longer if left[k] else [()])
        for end in (longer if right[k] else [()])
    ]


def _with_neighbours(marked: Marks, lengths: Indices, own: Indices, neighbour: Indices) -> Marks:
    grows, shorter = marked.copy(), lengths[neighbour] < lengths[own]
    while len(more := neighbour[grows[own] & shorter & ~grows[neighbour]]):
        grows[more] = True
    return grows
