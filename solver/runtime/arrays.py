"""The type of an array of doubles, apart from the modules that load numba."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating]
