"""Time stamps to bins, and wave labels to their order."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from netform.base.arrays import Array
from netform.base.errors import NetformError, listing
from netform.base.limits import MAX_WAVES
from netform.networks.network import Wave
from netform.reading.cells import values
from netform.reading.cells.dates import UnreadableDate, parse_dates
from netform.reading.cells.table import Table
from netform.reading.settings import Time

_EPOCHS = {
    "seconds": (1.0, "1970-01-01"),
    "milliseconds": (1e-3, "1970-01-01"),
    "excel": (86_400.0, "1899-12-30"),
    "stata": (86_400.0, "1960-01-01"),
}
_UNITS = {"hour": "h", "day": "D", "week": "W", "month": "M", "quarter": "Q", "year": "Y"}
_DAY = 86_400


def _read_times(table: Table, index: int, time: Time) -> Array:
    """Floats, or local times as datetime64."""
    column = table.columns[index]
    if time.format is None and not pa.types.is_temporal(column.type) and not column.null_count:
        try:
            stamps = column.cast(pa.int64()).to_numpy().astype(float)
        except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
            pass
        else:
            return _from_numbers(table, stamps, time)
    if pa.types.is_timestamp(column.type) and not column.null_count:
        dates = column.to_pandas()
        return (dates.dt.tz_convert(time.timezone or "UTC").dt.tz_localize(None) if dates.dt.tz else dates).to_numpy()
    coded = values.texts(column)
    labels = coded.dictionary.to_pandas()
    values.refuse(table, index, coded, labels == "", "is blank. Give the row a time, or delete it.")
    if time.format is None and values.is_number(re.sub(r"[ ,.](?=\d{3}\b)", "", labels[0])):
        stamps, ambiguous = values.numbers(table, coded.dictionary)
        values.refuse(table, index, coded, ~np.isfinite(stamps), "is not a number like the other times. Correct it.")
        values.refuse(table, index, coded, ambiguous, values.AMBIGUOUS_NUMBER)
        return _from_numbers(table, values.spread(coded, stamps), time)
    try:
        return values.spread(coded, parse_dates(labels, time.format, time.timezone).to_numpy())
    except UnreadableDate as error:
        values.refuse(table, index, coded, labels.index == error.position, str(error))
        raise


def _from_numbers(table: Table, stamps: Array, time: Time) -> Array:
    if time.epoch:
        scale, origin = _EPOCHS[time.epoch]
        seconds = stamps * scale + pd.Timestamp(origin).timestamp()
        if (far := np.abs(seconds) > 1e10).any():
            raise table.error(
                int(far.argmax()), f"this time is centuries away as `epoch: {time.epoch}`. Change `epoch`."
            )
        dates = pd.DatetimeIndex(np.round(seconds * 1e3).astype("datetime64[ms]"))
        moves = time.timezone and time.epoch.endswith("seconds")
        return (dates.tz_localize("UTC").tz_convert(time.timezone).tz_localize(None) if moves else dates).to_numpy()
    compact = stamps.min() > 19e6 and stamps.max() < 21e6
    if (
        compact
        and pd.to_datetime(np.unique(stamps).astype(int).astype(str), format="%Y%m%d", errors="coerce").notna().all()
    ):
        raise table.error(0, f"{stamps[0]:.0f} looks like a date. Set the time's `format` to '%Y%m%d', or its `epoch`.")
    if time.unit:
        raise table.error(0, "the times are numbers, which have no calendar. Set the time's `epoch`, or use `width`.")
    return stamps


def time_bins(table: Table, time: Time) -> tuple[Array, bool]:
    """Each row's bin, and whether the times were dates."""
    index = table.find(time.column)
    if len(table) == 0:
        return np.empty(0, np.int64), False
    stamps = _read_times(table, index, time)
    dated = stamps.dtype.kind == "M"
    if time.unit:
        return pd.DatetimeIndex(stamps).to_period(_UNITS[time.unit]).asi8, True
    assert time.width is not None
    if dated:
        stamps = stamps.astype("datetime64[ms]").astype(np.int64) / 1e3
        if time.width % _DAY and not (stamps % _DAY).any():
            raise table.error(0, f"the times are whole days, and `width` is {time.width:g} seconds. Write '7 days'.")
    bins = (stamps - _origin(time, dated)) // time.width
    if (span := bins.max() - bins.min() + 1) > MAX_WAVES or np.abs(bins).max() > 2**53:
        raise NetformError(f"{table.path}: {_too_many(span)}")
    return bins.astype(np.int64), dated


def _too_many(span: float) -> str:
    return f"the times span {span:,.0f} waves, and the limit is {MAX_WAVES:,}. Widen the bins, or correct stray times."


def _origin(time: Time, dated: bool) -> float:
    try:
        return 0.0 if time.origin is None else pd.Timestamp(time.origin).timestamp() if dated else float(time.origin)
    except ValueError:
        kind = "a date such as 2020-01-31" if dated else "a number"
        raise NetformError(f"the time's `origin` is {time.origin!r}; like the times, it must be {kind}.") from None


@dataclass(frozen=True)
class Waves:
    labels: list[Wave]
    ordered: bool
    periods: dict[str, int]  # by the text in the files

    def find(self, texts: list[str]) -> Array:
        """Periods of the waves that another file names, or -1."""
        known = {str(label): period for period, label in enumerate(self.labels)} | self.periods
        return np.array([known.get(text, known.get(_plain_number(text), -1)) for text in texts], np.int32)


def binned_waves(first: int, last: int, time: Time, dated: bool) -> Waves:
    """Every bin from the first to the last, so that one without rows is an empty network."""
    if last - first >= MAX_WAVES:
        raise NetformError(_too_many(last - first + 1))
    bins = np.arange(first, last + 1)
    labels: list[Wave] = [*range(first, last + 1)]
    if time.unit:
        periods = pd.PeriodIndex.from_ordinals(bins, freq=_UNITS[time.unit])
        labels = [str(period).split("/")[0] for period in periods]
    elif dated and time.width:
        starts = pd.to_datetime(bins * time.width + _origin(time, dated), unit="s")
        labels = list(starts.astype(str))
    return Waves(labels, True, {})


def _plain_number(text: str) -> str:
    return values.spell(float(text.replace(",", "."))) if values.is_number(text) else text


def labelled_waves(path: str, texts: list[str], declared: list[str] | None) -> Waves:
    """Numbers, dates and names such as w1, w2, w10 order themselves; other names need the `waves` list."""
    if len(texts) > MAX_WAVES:
        raise NetformError(
            f"{path}: {len(texts):,} waves, and the limit is {MAX_WAVES:,}. Use `time` to bin time stamps."
        )
    everything = [*texts, *(declared or ())]
    labels: dict[str, Wave] = {text: text for text in everything}
    ordered = True
    if all(map(values.is_number, everything)):
        numbers = [float(text.replace(",", ".")) for text in everything]
        whole = all(number.is_integer() for number in numbers)
        labels = {text: int(number) if whole else number for text, number in zip(everything, numbers, strict=True)}
        order = sorted(set(labels.values()))
    elif not declared and (dates := _as_dates(path, texts)) is not None:
        labels = dict(zip(texts, dates, strict=True))
        order = sorted(set(dates))
    else:
        parts = {text: re.split(r"(\d+)", text) for text in everything}
        order = sorted(parts, key=lambda text: [int(part) if i % 2 else part for i, part in enumerate(parts[text])])
        numbered = all(len(each) == 3 or (len(each) > 3 and len(each[1]) == 4) for each in parts.values())
        ordered = len(order) == 1 or (numbered and len({tuple(each[::2]) for each in parts.values()}) == 1)
    if declared:
        order, ordered = [labels[text] for text in declared], True
        if stray := [text for text in texts if labels[text] not in order]:
            raise NetformError(f"{path}: the waves {listing(stray)} are not in the dataset's `waves`. Add them.")
    position = {label: period for period, label in enumerate(order)}
    return Waves(list(order), ordered, {text: position[label] for text, label in labels.items()})


def _as_dates(path: str, texts: list[str]) -> list[Wave] | None:
    if all(re.fullmatch(r"\d{4}-\d\d", text) for text in texts):
        return None
    try:
        return list(parse_dates(pd.Series(texts), None, None).astype(str))
    except UnreadableDate as error:
        if "month first" not in str(error):
            return None
        raise NetformError(
            f"{path}: the wave {texts[error.position]!r} could have the day or the month first. "
            "List the waves in order under the dataset's `waves`."
        ) from error
