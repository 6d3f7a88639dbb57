"""The `gapsol` command. Nothing heavy is imported until a command runs, so that `--help` is instant."""

import sys
from collections.abc import Sequence

from gapsol_tui.cli import streams
from gapsol_tui.cli.parser import dispatch
from solver.errors import GapsolError, InputError
from solver.formula import FormulaError
from solver.runtime import one_blas_thread

__all__ = ["main"]

BAD_INPUT = 2
NO_ANSWER = 3
# What a shell reports for a program ended by SIGINT and by SIGPIPE.
INTERRUPTED = 130
PIPE_CLOSED = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line (by default the process's own) and return the exit status."""
    one_blas_thread()
    streams.prepare()
    try:
        if sys.platform == "win32":
            raise InputError(
                "Windows lacks the terminals and file locks that gapsol needs: "
                "run it in WSL (`wsl --install`)"
            )
        return dispatch(list(sys.argv[1:] if argv is None else argv))
    except GapsolError as error:
        streams.tell(str(error))
        if isinstance(error, FormulaError):
            streams.point_at(error.caret())
        return BAD_INPUT if isinstance(error, InputError) else NO_ANSWER
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        return PIPE_CLOSED
