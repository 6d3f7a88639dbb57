"""What can go wrong. Every message is one line that names the cause and, where there is one, the remedy."""


class GapsolError(Exception):
    """The base of every error that the library raises on purpose."""

    reason = "failed"
    """A stable word for the kind of failure, for programs and tables."""


class InputError(GapsolError, ValueError):
    """The input is wrong. `field` names the value at fault (`omega`, `code`, `M`, …), if one is."""

    reason = "bad input"

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class BandError(InputError):
    """ω lies in a band, or below the first, where there is no soliton."""

    reason = "band"


class NoSolutionError(GapsolError):
    """The input is sound, but there is no answer that can be trusted."""

    reason = "no convergence"


class NotCodedError(NoSolutionError):
    """At these parameters the strips do not form a tree with one child for each symbol."""

    reason = "not coded"


class NoAlphabetError(NoSolutionError):
    """The states of one cell cannot be given symbols, so no code has a meaning."""

    reason = "no alphabet"


class NoSuchStateError(NoSolutionError):
    """A symbol names a state that the cell does not have at these parameters."""

    reason = "no such state"


class CodeMismatchError(NoSolutionError):
    """The code read back from a result is not the one asked for."""

    reason = "code mismatch"


class EndError(NoSolutionError):
    """Far out on one side of an equation with W, ω is in a band or the tail does not decay."""

    reason = "no decay"
