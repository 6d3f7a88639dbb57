"""Results as files and as JSON. docs/formats.md is the contract: keys may be added, never changed."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
