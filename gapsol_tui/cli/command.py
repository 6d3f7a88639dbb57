"""What a command is."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Command:
    """`run` returns the exit status, or raises a `GapsolError`. It makes its heavy imports itself."""

    name: str
    summary: str
    examples: tuple[str, ...]
    add_options: Callable[[ArgumentParser], None]
    run: Callable[[Namespace], int]

    @property
    def invocation(self) -> str:
        """What the user types."""
        return f"gapsol {self.name}".strip()
