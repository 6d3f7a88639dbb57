from .cell import alphabet as alphabet
from .classes import alphabets as alphabets
from .defects import Defects as Defects, defect_steps as defect_steps
