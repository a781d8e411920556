"""Numbers and names as the text of a table's cells."""

import math

_MISSING = "–"
_SMALL = 0.01  # below this, a number gets more decimals
_MOST_EXTRA_DECIMALS = 7  # a number that would need more is written with an exponent
_HUGE = 1e10  # and so is one this large
_HUGE_COUNT = 1e15  # past about this, a double does not hold every digit of a count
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
    decimals = _decimals_for(value if scale is None else scale, digits)
    if decimals > digits + _MOST_EXTRA_DECIMALS or abs(value) >= _HUGE:
        return _with_exponent(value, digits)
    return fixed(value, decimals)


def _decimals_for(value: float, digits: int) -> int:
    """At least `digits` decimals, and more if a small value needs them to show that many significant digits."""
    if not math.isfinite(value) or value == 0 or abs(value) >= _SMALL:
        return digits
    leading_zeros = -math.floor(math.log10(abs(value))) - 1
    return leading_zeros + digits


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
