"""Formats that are recognised but not read, each with what to do instead."""

import re

from solver.errors import InputError

_BINARY = {
    rb"Octave-1-[LB]": "in Octave's binary format: load it in Octave, and save it with `save -v7`",
    rb"BZh[1-9]1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": "packed with bzip2, xz or zstd: unpack it first",
    rb"\x1f\x8b": "packed with gzip twice: unpack it first",
    rb"\x80[\2-\5]": "a Python pickle, which could run code and is never read: save it with numpy.savez",
    rb"(?s:.{257})ustar": "a tar archive: unpack it, and name one file",
    rb"MATLAB \d\.\d MAT-file": "a .mat file that is damaged or cut short: copy it or save it again",
}
_AUTO_SOLUTION = re.compile(r"\s*-?\d+(?:[ \t]+-?\d+){11,15}\s+(?:-?\d\.\d+[ED]?[+-]\d+\s+){2}")
"""A solution starts with a line of 12 to 16 counts and labels."""
_AUTO_DIAGRAM = re.compile(r"^ *0 +PT +TY +LAB ", re.MULTILINE)


def refuse_binary(data: bytes) -> None:
    for start, what in _BINARY.items():
        if re.match(start, data):
            raise InputError(f"it is {what}")


def refuse_auto(text: str) -> None:
    """AUTO scales x to run from 0 to 1, and only the user's own equations say where that interval lies."""
    if _AUTO_SOLUTION.match(text[:1000]):
        raise InputError(
            "it is a solution file of AUTO, whose t runs from 0 to 1 and does not tell x: take one solution,"
            " and save x = x0 + t·length (the length is often PAR(11)) and ψ = U(1) as two columns"
        )
    if _AUTO_DIAGRAM.search(text[:10_000]):
        raise InputError(
            "it is a bifurcation diagram of AUTO, and holds no profile: save x and ψ of one solution"
            " as two columns"
        )
