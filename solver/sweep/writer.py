"""A sweep's file as its writer sees it: what is done already, and the end at which to add."""

import hashlib
import json
import os
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Self

from solver.errors import InputError
from solver.files.jsontext import json_line
from solver.model.codes import Symbol
from solver.runtime.atomic import atomic_write
from solver.sweep.cases import Recipe, Solved
from solver.sweep.lines import Record, at_risk, check_settings, opened, outcome_of, parameters_of, read_lines
from solver.sweep.plan import Case
from solver.sweep.suspects import OldLines

_SYNC_SECONDS = 2.0


class Writer:
    """Reads the file at once, and changes it only inside `with`. It takes no lock.

    It remembers a 12-byte digest for each case that was there, and in an atlas for those that it adds.
    If the recipe proves, a soliton that has no proof yet is not done. Its old line stays until the file is
    closed with a new one in it. A line that is `at_risk` may hold another soliton, and is never replaced.
    """

    def __init__(self, path: Path, recipe: Recipe) -> None:
        self.path = path
        self.old = OldLines()
        self._done: dict[int, str] = {}
        self._added: set[int] | None = set() if recipe.charting else None
        self._proving, self._unproved = recipe.prove, set[int]()
        self._size = self._whole = 0
        """The bytes that were read, and those up to the end of the last case."""
        self._ended, self._littered, self._superseding = True, False, False
        if os.path.lexists(path):
            self._read(json.loads(json_line(recipe.keys()), parse_float=Decimal))

    def __len__(self) -> int:
        return len(self._done)

    def outcome(self, case: Case) -> str | None:
        """That of a case which the file held at the start."""
        if not self._done:
            return None
        key = case_key(case)
        return None if self._proving and key in self._unproved else self._done.get(key)

    def has_added(self, case: Case) -> bool:
        """Whether another case has brought this one's line."""
        return bool(self._added and case_key(case) in self._added)

    def add(self, solved: Solved) -> list[str]:
        """Append its lines, and return their outcomes. In an atlas, those that the file has are left out."""
        if self._added is None:
            self.append(solved.lines)
            return solved.outcomes
        new = []
        for line, outcome in zip(solved.lines.split("\n"), solved.outcomes, strict=False):
            if (
                key := record_key(json.loads(line, parse_float=Decimal))
            ) not in self._added and key not in self._done:
                self._added.add(key)
                new.append((line, outcome))
        self.append("".join(f"{line}\n" for line, _ in new))
        return [outcome for _, outcome in new]

    def _read(self, settings: Record) -> None:
        with opened(self.path) as file:
            for line in read_lines(file):
                if record := line.record:
                    check_settings(line, settings, "this run")
                    key = record_key(record)
                    self._littered |= key in self._done or self._whole != self._size or b"\0" in line.text
                    if key not in self._done:
                        self._done[key] = sys.intern(outcome_of(record))
                        self.old.see(record)
                        if record["status"] == "ok" and "proved" not in record and not at_risk(record):
                            self._unproved.add(key)
                    elif "proved" in record and key in self._unproved:
                        self._done[key] = sys.intern(outcome_of(record))
                        self._unproved.remove(key)
                    self._whole, self._ended = line.end, line.text.endswith(b"\n")
                self._size = line.end

    def __enter__(self) -> Self:
        try:
            self._file = self.path.open("ab", buffering=0)
            self._check_alone()
            if self._littered:
                self._file.close()
                self._tidy()
                self._file = self.path.open("ab", buffering=0)
            elif self._whole < self._size:
                self._file.truncate(self._whole)
        except OSError as error:
            raise self._refusal(error) from None
        self._size, self._synced = os.fstat(self._file.fileno()).st_size, time.monotonic()
        if not (self._ended or self._littered):
            self.append("\n")
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        try:
            with self._file:
                os.fsync(self._file.fileno())
                if self._superseding:
                    self._check_alone()
                    self._tidy()
        except OSError as error:
            if kind is None:
                raise self._refusal(error) from None

    def append(self, lines: str) -> None:
        """If the disk fills, the lines that fitted stay, and the piece of the next is taken back."""
        data, written = lines.encode(), 0
        try:
            self._check_alone()
            while written < len(data):
                written += self._file.write(data[written:])
            self._size += written
            self._superseding = self._proving and bool(self._unproved)
            if time.monotonic() > self._synced + _SYNC_SECONDS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            if 0 < written < len(data):
                with suppress(OSError):
                    self._file.truncate(self._size + data.rfind(b"\n", 0, written) + 1)
            raise self._refusal(error) from None

    def _check_alone(self) -> None:
        ours = os.fstat(self._file.fileno())
        if ours.st_size != self._size or not os.path.samestat(ours, self.path.stat()):
            raise InputError(
                f"something else is writing {str(self.path)!r}, perhaps the same sweep: "
                "let that finish, and run this again",
                "output",
            )

    def _tidy(self) -> None:
        """Write the file again without what a crash left in its middle, and with each case once.

        Of a case's lines, the first with a proof is kept, or else the first.
        """
        seen: set[int] = set()
        with opened(self.path) as old, atomic_write(self.path, overwrite=True) as new:
            tried = {record_key(record) for *_, record in read_lines(old) if record and "proved" in record}
            old.seek(0)
            for _, _, text, record in read_lines(old):
                if (
                    record
                    and (key := record_key(record)) not in seen
                    and ("proved" in record) == (key in tried)
                ):
                    seen.add(key)
                    new.write(text.strip(b"\0\r\n") + b"\n")

    def _refusal(self, error: OSError) -> InputError:
        cause = (error.strerror or str(error)).lower()
        return InputError(
            f"cannot write {str(self.path)!r} ({cause}): mend that and run this again, to go on from here",
            "output",
        )


def case_key(case: Case) -> int:
    parameters = ((name, value.decimal) for name, value in case.parameters)
    return _key(case.omega.decimal, case.A.decimal, case.code, parameters)


def record_key(record: Record) -> int:
    return _key(record["omega"], record["A"], record["code"], parameters_of(record))


def _key(
    omega: Decimal, A: Decimal, code: Iterable[Symbol], parameters: Iterable[tuple[str, Decimal]]
) -> int:
    text = f"{omega.as_integer_ratio()} {A.as_integer_ratio()} {tuple(code)}"
    text += "".join(f" {name}={value.as_integer_ratio()}" for name, value in parameters)
    return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=12).digest())
