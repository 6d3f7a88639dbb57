"""Linear stability, by an Evans function.

The Evans function tabulates the transfer matrix of a few Taylor steps once, as a polynomial in Ω.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
