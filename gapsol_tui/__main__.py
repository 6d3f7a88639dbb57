"""Where `gapsol` and `python -m gapsol_tui` start."""

import os
import sys


def main() -> int:
    _ignore_working_folder()
    from solver.runtime import TO_START, require_memory, shortage, spare_address_space

    try:
        require_memory(TO_START)
        spare_address_space()
        from gapsol_tui import cli

        return cli.main()
    except Exception as error:
        if not (message := shortage(error)):
            raise
    # Only here is the memory free that the traceback held.
    print(f"gapsol: {message}", file=sys.stderr)
    return 3


def _ignore_working_folder() -> None:
    """A user's `solver.py` or `signal.py` there must not stand in for ours, or for Python's.

    `python -m` puts the folder on the path, and so does an empty entry in PYTHONPATH.
    """
    try:
        here = os.path.realpath(os.getcwd())
    except OSError:  # It has been deleted.
        return
    needed = os.path.dirname(os.path.dirname(__file__)), os.path.dirname(os.__file__)
    if here not in map(os.path.realpath, needed):
        sys.path[:] = [entry for entry in sys.path if os.path.realpath(entry) != here]


if __name__ == "__main__":
    sys.exit(main())
