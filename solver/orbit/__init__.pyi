from .cell import alphabet as alphabet
