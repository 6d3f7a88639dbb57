"""Many cases in one run: a plan, its cases solved in chunks, and a file with a line for each."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
