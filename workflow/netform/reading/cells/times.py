"""Cells as time stamps: plain numbers, dates, or numbers that count from an epoch."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from netform.base.arrays import Array
from netform.reading.cells import values
from netform.reading.cells.dates import UnreadableDate, parse_dates
from netform.reading.cells.table import Table
from netform.reading.settings import Time

SECONDS_IN_DAY = 86_400


@dataclass(frozen=True)
class _Epoch:
    start: str
    step: float  # in seconds
    is_utc: bool  # otherwise it counts in local time


_EPOCHS = {
    "seconds": _Epoch("1970-01-01", step=1, is_utc=True),
    "milliseconds": _Epoch("1970-01-01", step=1e-3, is_utc=True),
    "excel": _Epoch("1899-12-30", step=SECONDS_IN_DAY, is_utc=False),
    "stata": _Epoch("1960-01-01", step=SECONDS_IN_DAY, is_utc=False),
}
_FURTHEST_SECONDS = 1e10  # from 1970: about three centuries
_THOUSANDS_MARK = re.compile(r"[ ,.](?=\d{3}\b)")
# The years 1900 to 2099, when a date is written as a number such as 20200131.
_COMPACT_DATES_START = 1900_00_00
_COMPACT_DATES_END = 2100_00_00


def read_times(table: Table, index: int, time: Time) -> Array:
    """Floats, or local times as datetime64."""
    column = table.columns[index]
    # Two short cuts, since nearly every row may have a time of its own.
    if time.format is None:
        whole_numbers = _as_whole_numbers(column)
        if whole_numbers is not None:
            return _from_numbers(table, whole_numbers, time)
    if pa.types.is_timestamp(column.type) and column.null_count == 0:
        dates = column.to_pandas()
        if dates.dt.tz:
            dates = dates.dt.tz_convert(time.timezone or "UTC").dt.tz_localize(None)
        return dates.to_numpy()
    return _from_text(table, index, time)


def _as_whole_numbers(column: pa.ChunkedArray) -> Array | None:
    """As floats; None unless every cell is one."""
    if pa.types.is_temporal(column.type) or column.null_count:
        return None
    try:
        return column.cast(pa.int64()).to_numpy().astype(float)
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return None


def _from_text(table: Table, index: int, time: Time) -> Array:
    """The first cell tells whether the column holds numbers or dates."""
    coded = values.texts(table.columns[index])
    labels = coded.dictionary.to_pandas()
    values.refuse(table, index, coded, labels == "", "is blank. Give the row a time, or delete it.")
    if time.format is None and values.is_number(_THOUSANDS_MARK.sub("", labels[0])):
        numbers = values.numbers(table, coded.dictionary)
        problem = "is not a number like the other times. Correct it."
        values.refuse(table, index, coded, ~np.isfinite(numbers.values), problem)
        values.refuse(table, index, coded, numbers.ambiguous, values.AMBIGUOUS_NUMBER)
        return _from_numbers(table, values.spread(coded, numbers.values), time)
    try:
        dates = parse_dates(labels, time.format, time.timezone)
    except UnreadableDate as error:
        values.refuse(table, index, coded, labels.index == error.position, str(error))  # names the line
        raise
    return values.spread(coded, dates.to_numpy())


def _from_numbers(table: Table, stamps: Array, time: Time) -> Array:
    if time.epoch:
        return _from_epoch(table, stamps, _EPOCHS[time.epoch], time)
    if _are_compact_dates(stamps):
        raise table.error(0, f"{stamps[0]:.0f} looks like a date. Set the time's `format` to '%Y%m%d', or its `epoch`.")
    if time.unit:
        raise table.error(0, "the times are numbers, which have no calendar. Set the time's `epoch`, or use `width`.")
    return stamps


def _from_epoch(table: Table, stamps: Array, epoch: _Epoch, time: Time) -> Array:
    seconds = stamps * epoch.step + pd.Timestamp(epoch.start).timestamp()
    is_far = np.abs(seconds) > _FURTHEST_SECONDS
    if is_far.any():
        problem = f"this time is centuries away as `epoch: {time.epoch}`. Change `epoch`."
        raise table.error(int(is_far.argmax()), problem)
    dates = pd.DatetimeIndex(np.round(seconds * 1000).astype("datetime64[ms]"))
    if time.timezone and epoch.is_utc:
        dates = dates.tz_localize("UTC").tz_convert(time.timezone).tz_localize(None)
    return dates.to_numpy()


def _are_compact_dates(stamps: Array) -> bool:
    if stamps.min() <= _COMPACT_DATES_START or stamps.max() >= _COMPACT_DATES_END:
        return False
    digits = np.unique(stamps).astype(int).astype(str)
    return pd.to_datetime(digits, format="%Y%m%d", errors="coerce").notna().all()
