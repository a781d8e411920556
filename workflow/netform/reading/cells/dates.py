"""Dates as people write them. Nothing is guessed: a column fits one reading, or the user chooses."""

import itertools
import re
from datetime import datetime

import pandas as pd

from netform.base.errors import NetformError

_DAYS = [
    *("%Y/%m/%d", "%Y.%m.%d", "%Y-%m-%d", "%d.%m.%Y", "%d.%m.%y"),
    *(mark.join([*order, year]) for mark in "/-" for year in ("%Y", "%y") for order in (("%d", "%m"), ("%m", "%d"))),
    *(form.replace("%b", month) for month in ("%b", "%B") for form in ("%d %b %Y", "%b %d, %Y", "%b %d %Y", "%b %Y")),
    *("%d-%b-%Y", "%d-%b-%y", "%d%b%Y", "%a, %d %b %Y"),
]
_CLOCKS = ["%H:%M", "%H:%M:%S", "%H:%M:%S.%f", "%I:%M %p", "%I:%M:%S %p"]
_TIMES = ["", *(f"{gap}{clock}{zone}" for gap in (" ", "T", ", ") for clock in _CLOCKS for zone in ("", "%z", " %z"))]
_OFFSET = r":\d\d(?:\.\d+)? ?(?:Z|[-+]\d\d(?::?\d\d)?)$"


class UnreadableDate(NetformError):
    def __init__(self, position: int, problem: str) -> None:
        super().__init__(problem)
        self.position = position


def _fits(text: str, form: str) -> bool:
    try:
        datetime.strptime(text, form)
    except ValueError:
        return False
    return True


def parse_dates(labels: pd.Series, form: str | None, zone: str | None) -> pd.Series:
    """Local times. Stamps with an offset are moved to `zone`, or to UTC."""
    labels = labels.str.replace(r" ?(UTC|GMT)$", "Z", regex=True)
    aware = labels.str.contains(_OFFSET)
    if aware.any() and not aware.all():
        raise UnreadableDate(int(aware.argmin()), "has no time zone offset, and other rows have one. Give all or none.")
    if form:
        forms = [form]
    elif re.match(r"\d{4}-\d\d(-\d\d|$)", labels.iloc[0]):
        forms = ["ISO8601"]
    else:
        forms = [day + time for day, time in itertools.product(_DAYS, _TIMES) if _fits(labels.iloc[0], day + time)]
    try:
        readings = {form: pd.to_datetime(labels, format=form, errors="coerce", utc=True) for form in forms}
    except ValueError as error:
        raise UnreadableDate(0, f"cannot be read with this `format` ({error}).") from error
    whole = {form: dates for form, dates in readings.items() if dates.notna().all()}
    if not whole:
        furthest = max((int(dates.isna().argmax()) for dates in readings.values()), default=0)
        raise UnreadableDate(furthest, "is not a date like the others. Correct it, or set `format`, as in '%d/%m/%Y'.")
    (first, dates), *others = whole.items()
    for other, rival in others:
        if (differs := dates != rival).any():
            problem = f"could have the day or the month first. Set the time's `format` to '{first}' or '{other}'."
            raise UnreadableDate(int(differs.argmax()), problem)
    return (dates.dt.tz_convert(zone) if zone and aware.all() else dates).dt.tz_localize(None)
