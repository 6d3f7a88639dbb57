from .search import StripTree as StripTree
