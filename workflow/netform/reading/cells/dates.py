"""Dates as people write them. Nothing is guessed: a column fits one reading, or the user chooses."""

import itertools
import re
from datetime import datetime

import pandas as pd

from netform.base.errors import NetformError

# A form is a day, alone or followed by a gap, a clock and a zone. The codes are those of `strptime`.
_DAYS = [
    "%Y/%m/%d", "%Y.%m.%d", "%Y-%m-%d",
    "%d.%m.%Y", "%d.%m.%y",
    "%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y", "%m/%d/%y",
    "%d-%m-%Y", "%m-%d-%Y", "%d-%m-%y", "%m-%d-%y",
    "%d %b %Y", "%b %d, %Y", "%b %d %Y", "%b %Y",
    "%d %B %Y", "%B %d, %Y", "%B %d %Y", "%B %Y",
    "%d-%b-%Y", "%d-%b-%y", "%d%b%Y", "%a, %d %b %Y",
]  # fmt: skip
_GAPS = [" ", "T", ", "]
_CLOCKS = ["%H:%M", "%H:%M:%S", "%H:%M:%S.%f", "%I:%M %p", "%I:%M:%S %p"]
_ZONES = ["", "%z", " %z"]

_ISO_START = r"\d{4}-\d\d(-\d\d|$)"  # 2020-01 or 2020-01-31
_UTC_BY_NAME = r" ?(UTC|GMT)$"
_OFFSET = r":\d\d(?:\.\d+)? ?(?:Z|[-+]\d\d(?::?\d\d)?)$"  # a clock's last digits, then Z, +01, +0100 or +01:00


class UnreadableDate(NetformError):
    def __init__(self, position: int, problem: str) -> None:
        super().__init__(problem)
        self.position = position  # of the label at fault


class AmbiguousDate(UnreadableDate):
    """The day and the month could be either way round."""


def parse_dates(labels: pd.Series, form: str | None = None, zone: str | None = None) -> pd.Series:
    """Local times. Stamps with an offset are moved to `zone`, or to UTC."""
    labels = labels.str.replace(_UTC_BY_NAME, "Z", regex=True)
    has_offset = labels.str.contains(_OFFSET)
    if has_offset.any() and not has_offset.all():
        problem = "has no time zone offset, and other rows have one. Give all or none."
        raise UnreadableDate(int(has_offset.argmin()), problem)
    forms = [form] if form else _forms_that_fit(labels.iloc[0])
    dates = _only_reading(_complete_readings(labels, forms))
    if zone and has_offset.all():
        dates = dates.dt.tz_convert(zone)
    return dates.dt.tz_localize(None)


def _forms_that_fit(text: str) -> list[str]:
    if re.match(_ISO_START, text):
        return ["ISO8601"]
    times = [gap + clock + zone for gap, clock, zone in itertools.product(_GAPS, _CLOCKS, _ZONES)]
    forms = [day + time for day, time in itertools.product(_DAYS, ["", *times])]
    return [form for form in forms if _fits(text, form)]


def _fits(text: str, form: str) -> bool:
    try:
        datetime.strptime(text, form)
    except ValueError:
        return False
    return True


def _complete_readings(labels: pd.Series, forms: list[str]) -> dict[str, pd.Series]:
    """The dates under each form that fits every label. If none does, the fault is where the best of them failed."""
    readings = {}
    furthest_failure = 0
    for form in forms:
        try:
            dates = pd.to_datetime(labels, format=form, errors="coerce", utc=True)
        except ValueError as error:
            raise UnreadableDate(0, f"cannot be read with this `format` ({error}).") from error
        if dates.notna().all():
            readings[form] = dates
        else:
            furthest_failure = max(furthest_failure, int(dates.isna().argmax()))
    if not readings:
        problem = "is not a date like the others. Correct it, or set `format`, as in '%d/%m/%Y'."
        raise UnreadableDate(furthest_failure, problem)
    return readings


def _only_reading(readings: dict[str, pd.Series]) -> pd.Series:
    """Several forms may fit, so long as they give the same dates."""
    first, *others = readings
    for other in others:
        differs = readings[first] != readings[other]
        if differs.any():
            problem = f"could have the day or the month first. Set the time's `format` to '{first}' or '{other}'."
            raise AmbiguousDate(int(differs.argmax()), problem)
    return readings[first]
