"""A table's content, apart from how it is typeset. All text is plain: the typesetter escapes it."""

import math
from dataclasses import dataclass, field
from typing import Any


class Number(str):
    """A formatted number, which lines up with others at the decimal point."""


@dataclass(frozen=True)
class Section:
    rows: list[list[str]]
    title: str = ""


@dataclass(frozen=True)
class Table:
    header: list[list[str]]
    sections: list[Section]
    notes: list[str] = field(default_factory=list)
    stubs: int = 1  # leading columns that name the row


def fixed(value: Any, decimals: int = 3) -> str:
    if value is None or not math.isfinite(value):
        return "–"
    return Number(f"{value:z,.{decimals}f}".replace("-", "−"))


def count(value: Any) -> str:
    return fixed(value, 0) if not abs(value or 0) >= 1e15 else Number(f"{value:.3e}".replace("e+", "e"))


def decimals_for(value: float, digits: int) -> int:
    """At least `digits` decimals, and more if a small value needs them to show that many significant digits."""
    if not math.isfinite(value) or value == 0 or abs(value) >= 0.01:
        return digits
    return digits - 1 - math.floor(math.log10(abs(value)))


def significant(value: float, digits: int = 3, scale: float | None = None) -> str:
    """With the decimals that `scale`, usually a standard error, calls for."""
    decimals = decimals_for(value if scale is None else scale, digits)
    if decimals > digits + 7 or abs(value) >= 1e10:
        return Number(f"{value:z.{digits}e}".replace("e+", "e").replace("-", "−"))
    return fixed(value, decimals)


def interval(low: float, high: float, digits: int = 3) -> str:
    ends = ["−∞" if end == -math.inf else "∞" if end == math.inf else fixed(end, digits) for end in (low, high)]
    return f"[{ends[0]}, {ends[1]}]"


def words(name: str) -> str:
    """One of netform's own snake_case names as a label."""
    text = (
        name.replace("_", " ")
        .replace("mle", "MLE")
        .replace("abc", "ABC")
        .replace("firth", "Firth")
        .replace("sd ", "s.d. of ")
    )
    return text[:1].upper() + text[1:]
