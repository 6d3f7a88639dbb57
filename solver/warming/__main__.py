"""A child process: it compiles those of the named kernels that no other process is at."""

import gc
import sys

from solver.runtime import die_with

if __name__ == "__main__":
    die_with(int(sys.argv[1]))
    gc.disable()
    from solver.warming.kernels import version

    for name in sys.argv[2:]:
        version(name).compile(wait=False)
