"""Run benchmarks by name, or all of them: `python -m tests.benchmarks [NAME ...]`.

Each module `bench_NAME` has a function `rows`, which yields `Row`s: two costs measured side by side.
"""

import os
import pkgutil
import sys
from importlib import import_module
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

PREFIX = "bench_"
known = [
    m.name.removeprefix(PREFIX)
    for m in pkgutil.iter_modules([str(Path(__file__).parent)])
    if PREFIX in m.name
]

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(known):
        sys.exit(f"no benchmark {', '.join(unknown)}; there are {', '.join(known)}")
    print("| work | gapsol | against | ratio | target | met |\n|---|---|---|---|---|---|", flush=True)
    missed = 0
    for name in sys.argv[1:] or known:
        for row in import_module(f"tests.benchmarks.{PREFIX}{name}").rows():
            print(row, flush=True)
            missed += not row.met
    sys.exit(1 if missed else 0)
