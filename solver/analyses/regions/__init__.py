"""Where in the (ω, A) plane solitons are coded.

`regions/` in the cache has one versioned, checksummed JSON file for each family of equations, with at most
50,000 verdicts. After any change to the solver's source they are computed again.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
