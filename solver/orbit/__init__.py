"""An orbit held as multiple-shooting nodes: solving for it, judging it, and reading it."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
