from .tree import StripTree as StripTree
