"""A dataset's waves, and their order."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.base.errors import NetformError, listing
from netform.base.limits import MAX_WAVES
from netform.networks.network import Wave
from netform.reading.cells import values
from netform.reading.cells.dates import AmbiguousDate, UnreadableDate, parse_dates
from netform.reading.edges.time_bins import Bins, bin_labels
from netform.reading.intake import Tally
from netform.reading.joining.files import Files
from netform.reading.rows import Rows
from netform.reading.settings import Dataset, Time

NO_SUCH_WAVE = -1
_YEAR_AND_MONTH = re.compile(r"\d{4}-\d\d")
_DIGITS = re.compile(r"(\d+)")
_DIGITS_IN_YEAR = 4


def find_waves(files: Files, dataset: Dataset, tally: Tally) -> "Waves":
    """Those of the edge files, and those that the config lists. Node and dyad tables add none."""
    path = dataset.edges.path
    if dataset.edges.time:
        return _binned_waves(path, files, dataset.edges.time, tally)
    texts = set()
    for rows in files.pairs() + files.members():
        if rows.wave is not None:
            texts.update(rows.wave.dictionary.to_pylist())
    if texts or dataset.waves:
        return _labelled_waves(path, sorted(texts), dataset.waves or [])
    return Waves(labels=[0])


@dataclass(frozen=True)
class Waves:
    labels: list[Wave]  # [period]
    ordered: bool = True  # false if their names do not tell their order
    period_of_text: dict[str, int] = field(default_factory=dict)  # as the edge files and the config write them
    first_bin: int = 0  # the bin of time stamps that is period 0

    def periods(self, rows: Rows) -> Array:
        """For each row."""
        if rows.wave is None:
            return np.zeros(len(rows), np.int32)
        return values.spread(rows.wave, self.find(rows.wave.dictionary.to_pylist()))

    def periods_of_bins(self, bins: Bins) -> Array:
        """For each row, or NO_SUCH_WAVE."""
        periods = bins.numbers - self.first_bin
        return np.where((periods >= 0) & (periods < len(self.labels)), periods, NO_SUCH_WAVE).astype(np.int32)

    def find(self, texts: list[str]) -> Array:
        """The periods of the waves that any file names, or NO_SUCH_WAVE. Its '1.0' is wave 1."""
        known = {str(label): period for period, label in enumerate(self.labels)} | self.period_of_text
        periods = []
        for text in texts:
            if text not in known and values.is_number(text):
                text = values.spell(_as_float(text))
            periods.append(known.get(text, NO_SUCH_WAVE))
        return np.array(periods, np.int32)


def _binned_waves(path: str, files: Files, time: Time, tally: Tally) -> Waves:
    """Every bin from the first to the last, so that one without rows is an empty network."""
    by_file = [report.bins for report in files.reports if report.bins is not None]
    filled = [bins.numbers for bins in by_file if len(bins.numbers)]
    if not filled:
        raise NetformError(f"{path}: the file has no rows of data.")
    first = min(int(numbers.min()) for numbers in filled)
    last = max(int(numbers.max()) for numbers in filled)
    if first == last:
        tally.warn(f"{path}: all the times fall in one wave. Is `width` in their units?")
    dated = any(bins.dated for bins in by_file)
    return Waves(bin_labels(first, last, time, dated=dated), first_bin=first)


def _labelled_waves(path: str, texts: list[str], declared: list[str]) -> Waves:
    """Numbers, dates and names such as w1, w2, w10 order themselves; other names need the `waves` list."""
    if len(texts) > MAX_WAVES:
        raise NetformError(
            f"{path}: {len(texts):,} waves, and the limit is {MAX_WAVES:,}. Use `time` to bin time stamps."
        )
    if declared:
        return _in_declared_order(path, texts, declared)
    label_of_text = _as_numbers(texts)
    if label_of_text is None:
        label_of_text = _as_dates(path, texts)
    if label_of_text is not None:
        return _waves(sorted(set(label_of_text.values())), label_of_text, ordered=True)
    names = sorted(texts, key=_natural_order)
    return _waves(names, _as_names(texts), ordered=_names_tell_order(texts))


def _in_declared_order(path: str, texts: list[str], declared: list[str]) -> Waves:
    label_of_text = _as_numbers(texts + declared)
    if label_of_text is None:
        label_of_text = _as_names(texts + declared)
    order = [label_of_text[text] for text in declared]
    stray = [text for text in texts if label_of_text[text] not in order]
    if stray:
        raise NetformError(f"{path}: the waves {listing(stray)} are not in the dataset's `waves`. Add them.")
    return _waves(order, label_of_text, ordered=True)


def _waves(order: Sequence[Wave], label_of_text: dict[str, Wave], *, ordered: bool) -> Waves:
    period_of_label = {label: period for period, label in enumerate(order)}
    period_of_text = {text: period_of_label[label] for text, label in label_of_text.items()}
    return Waves(list(order), ordered, period_of_text)


def _as_numbers(texts: list[str]) -> dict[str, Wave] | None:
    """The wave that each text stands for, if all are numbers."""
    if not all(map(values.is_number, texts)):
        return None
    if all(_as_float(text).is_integer() for text in texts):
        return {text: int(_as_float(text)) for text in texts}
    return {text: _as_float(text) for text in texts}


def _as_float(text: str) -> float:
    return float(text.replace(",", "."))


def _as_dates(path: str, texts: list[str]) -> dict[str, Wave] | None:
    """The wave that each text stands for, if all are dates. Months such as 2020-01 are left as names."""
    if all(_YEAR_AND_MONTH.fullmatch(text) for text in texts):
        return None
    try:
        dates = parse_dates(pd.Series(texts))
    except AmbiguousDate as error:
        raise NetformError(
            f"{path}: the wave {texts[error.position]!r} could have the day or the month first. "
            "List the waves in order under the dataset's `waves`."
        ) from error
    except UnreadableDate:
        return None
    return dict(zip(texts, dates.astype(str), strict=True))


def _as_names(texts: list[str]) -> dict[str, Wave]:
    return {text: text for text in texts}


def _natural_order(name: str) -> list[str | int]:
    """'w10' is ['w', 10, ''], which comes after 'w2'."""
    return [int(part) if part.isdecimal() else part for part in _DIGITS.split(name)]


def _names_tell_order(names: list[str]) -> bool:
    """They do if they differ only in one number, or in several of which the first is a year, as in 2020Q1."""
    if len(names) == 1:
        return True
    for name in names:
        numbers = _DIGITS.findall(name)
        if not numbers:
            return False
        if len(numbers) > 1 and len(numbers[0]) != _DIGITS_IN_YEAR:
            return False
    patterns = {_DIGITS.sub("0", name) for name in names}
    return len(patterns) == 1
