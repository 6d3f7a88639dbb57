from .cell import alphabet

__all__ = ["alphabet"]
