"""What the server of `forked.py` does once, for all its workers."""

import gc
from importlib import import_module
from pathlib import Path

from gapsol_tui import features
from gapsol_tui.plots import canvas
from solver.analyses import stability
from solver.runtime import one_blas_thread
from solver.warming.kernels import ALL, version

one_blas_thread()
stability.warm_up()
for name in ALL:
    version(name).load()
canvas.load()
for job in Path(features.__file__).parent.glob("*/job.py"):
    import_module(f"{features.__name__}.{job.parent.name}.job")
for name in "pytest", "tests.explorer.forked", "gapsol_tui.explorer.session":
    import_module(name)
gc.freeze()
