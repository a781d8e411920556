"""The type of a NumPy array, and the few operations on arrays that several layers need."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def distinct(values: Array) -> Array:
    """Sorted distinct values; several times faster than `np.unique` on millions of integers."""
    values = np.sort(values)
    is_first = np.ones(len(values), bool)
    is_first[1:] = values[1:] != values[:-1]
    return values[is_first]


def marked(size: int, positions: Array) -> Array:
    """`size` truth values, true at these positions."""
    marks = np.zeros(size, bool)
    marks[positions] = True
    return marks
