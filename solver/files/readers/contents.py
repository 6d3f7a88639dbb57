"""A file's bytes and text, and the limit on how much they may unpack to."""

import codecs
import gzip
import io
import re
import stat
import zlib
from pathlib import Path

from solver.errors import InputError

MAX_BYTES = 200_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Budget:
    """The bytes that one file may still unpack to. A reader spends them before it takes the memory."""

    def __init__(self) -> None:
        self.left = MAX_BYTES

    def spend(self, size: float) -> None:
        if size > self.left:
            raise InputError(
                f"it unpacks to more than the limit of {MAX_BYTES // 10**6} MB: save x and ψ alone,"
                " or fewer samples"
            )
        self.left -= int(size)

    def inflate(self, packed: bytes) -> bytes:
        data = zlib.decompressobj().decompress(packed, self.left + 1)
        self.spend(len(data))
        return data


def file_contents(path: Path) -> bytes:
    """The bytes, unpacked if they are gzip's."""
    too_large = InputError(f"it is over the limit of {MAX_BYTES // 10**6} MB: save a smaller one")
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            what = "a folder" if stat.S_ISDIR(status.st_mode) else "not an ordinary file"
            raise InputError(f"it is {what}: name a file")
        if status.st_size > MAX_BYTES:
            raise too_large
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(
            f"{(getattr(error, 'strerror', None) or str(error)).lower()}: check the name"
        ) from None
    if len(data) > MAX_BYTES:
        raise too_large
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise damaged("gzip") from None
        Budget().spend(len(data))
    if not data:
        raise InputError("it is empty: save it again")
    return data


def damaged(kind: str) -> InputError:
    return InputError(f"this {kind} file is damaged or cut short: copy it or save it again")


def decoded(data: bytes) -> str:
    """The text, in the encoding that its start shows. Numbers are the same in every 8-bit code page."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:4096]
    if not encoding and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = data.decode(encoding or "cp1252", "replace")
    if len(re.findall("[\0-\x08\x0e-\x19]", text[:4096])) > len(text[:4096]) / 50:
        raise InputError(
            "it is not text, and in no form that is read here (bare numbers, as in a Fortran stream, do not"
            " state their layout): save it as plain text"
        )
    return text.replace("\ufeff", "").rstrip("\x1a")


def split_lines(text: str) -> list[str]:
    """As an editor numbers them."""
    return re.sub(r"\r+\n|\r", "\n", text).split("\n") if "\r" in text else text.split("\n")
