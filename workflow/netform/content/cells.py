"""Numbers and names as the text of a table's cells."""

import math
from collections.abc import Iterable

_MISSING = "–"
_SMALL = 0.01  # below this, a number gets more decimals
_MOST_EXTRA_DECIMALS = 7  # a number that would need more is written with an exponent
_HUGE = 1e10  # and so is one this large
_HUGE_COUNT = 1e15  # past about this, a double does not hold every digit of a count
_DIGITS_OF_A_RESCUED_ERROR = 2
_LEAST_P_VALUE = 0.001  # that is printed as a number
_SPELLINGS = {"_": " ", "mle": "MLE", "abc": "ABC", "firth": "Firth", "sd ": "s.d. of "}


class Number(str):
    """A formatted number, which lines up with others at the decimal point."""


def fixed(value: float | None, decimals: int = 3) -> str:
    if value is None or not math.isfinite(value):
        return _MISSING
    return Number(f"{value:z,.{decimals}f}".replace("-", "−"))  # with `z`, what rounds to zero has no sign


def count(value: float | None) -> str:
    if value is not None and abs(value) >= _HUGE_COUNT:
        return _with_exponent(value, 3)
    return fixed(value, 0)


def significant(value: float, digits: int = 3, scale: float | None = None) -> str:
    """With the decimals that `scale`, usually a standard error, calls for."""
    if scale is None:
        scale = value
    if _needs_an_exponent(scale, digits) or abs(value) >= _HUGE:
        return _with_exponent(value, digits)
    return fixed(value, _decimals_for(scale, digits))


def decimals_of_a_row(scales: Iterable[float], digits: int, wanted: int | None = None) -> int:
    """One number of decimals for all the columns: the most that any of their standard errors calls for.

    With a `wanted` number, there are more only where a standard error would otherwise be printed as zero.
    """
    scales = [scale for scale in scales if not _needs_an_exponent(scale, digits)]
    if wanted is None:
        return max((_decimals_for(scale, digits) for scale in scales), default=digits)
    vanishing = [scale for scale in scales if math.isfinite(scale) and scale != 0 and round(scale, wanted) == 0]
    return max((_leading_zeros(scale) + _DIGITS_OF_A_RESCUED_ERROR for scale in vanishing), default=wanted)


def in_a_row(value: float, decimals: int, digits: int, scale: float) -> str:
    """With its row's decimals, unless it is too small or too large for any."""
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if _needs_an_exponent(scale, digits) or abs(value) >= _HUGE:
        return _with_exponent(value, digits)
    return fixed(value, decimals)


def _needs_an_exponent(scale: float, digits: int) -> bool:
    return _decimals_for(scale, digits) > digits + _MOST_EXTRA_DECIMALS


def _leading_zeros(value: float) -> int:
    return -math.floor(math.log10(abs(value))) - 1


def _decimals_for(value: float, digits: int) -> int:
    """At least `digits` decimals, and more if a small value needs them to show that many significant digits."""
    if not math.isfinite(value) or value == 0 or abs(value) >= _SMALL:
        return digits
    return _leading_zeros(value) + digits


def _with_exponent(value: float, decimals: int) -> Number:
    return Number(f"{value:z.{decimals}e}".replace("e+", "e").replace("-", "−"))


def p_value_text(p_value: float) -> str:
    return fixed(p_value) if p_value >= _LEAST_P_VALUE else f"< {_LEAST_P_VALUE}"


def interval(low: float, high: float, digits: int = 3) -> str:
    def end(value: float) -> str:
        if math.isinf(value):
            return "∞" if value > 0 else "−∞"
        return fixed(value, digits)

    return f"[{end(low)}, {end(high)}]"


def words(name: str) -> str:
    """One of netform's own snake_case names as a label."""
    for written, spelt in _SPELLINGS.items():
        name = name.replace(written, spelt)
    return name[:1].upper() + name[1:]
