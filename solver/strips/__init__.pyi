from .tree import StripTree

__all__ = ["StripTree"]
