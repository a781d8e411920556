"""The exponential for the inner loops of logits. A call to `exp` would keep the compiler from vectorising them."""

import math

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper

# The product of two such odds, exp(600), is still far below the largest double, exp(709).
LARGEST_INDEX = 300.0
_LOG_2 = math.log(2)
# The series for exp(r), from r¹¹/11! down. For |r| ≤ ½ log 2, what it leaves out is below 1e-14.
_TAYLOR = tuple(1 / math.factorial(power) for power in range(11, -1, -1))
# A double stores its exponent, plus a bias, above the bits of its fraction (IEEE 754).
_EXPONENT_BIAS = 1023
_FRACTION_BITS = 52


@helper
def fill_odds(index: Array, mask: Array, odds: Array, width: int) -> bool:
    """Set `odds[j] = mask[j] · exp(index[j])` for j below the width. False if an index had to be capped.

    It writes the index as n·log 2 + r with n whole, so that its exponential is 2ⁿ·exp(r).
    """
    capped = 0
    for j in range(width):
        capped += abs(index[j]) > LARGEST_INDEX
        x = min(max(index[j], -LARGEST_INDEX), LARGEST_INDEX)
        n = np.rint(x * (1 / _LOG_2))
        r = x - n * _LOG_2
        exp_r = 0.0
        for coefficient in _TAYLOR:
            exp_r = exp_r * r + coefficient
        exponent = np.int64(np.int32(n)) + _EXPONENT_BIAS
        two_to_the_n = np.int64(exponent << _FRACTION_BITS).view(np.float64)
        odds[j] = mask[j] * exp_r * two_to_the_n
    return capped == 0
