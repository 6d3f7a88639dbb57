"""Functions of x, typed as formulas or given as tables. Parsing needs neither NumPy nor flint."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
