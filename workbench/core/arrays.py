"""Names for the array types used throughout."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.signedinteger[Any]]
Floats = NDArray[np.floating[Any]]
Bools = NDArray[np.bool_]
Points = NDArray[np.float64]
"""Shape (n, 2): latitude then longitude, in WGS 84 degrees."""
