"""Whether the codes or the labels identify nodes.

Stata's `encode` numbers each column's names on its own, and igraph each file's nodes. The same code is then different
people in different places, and only the labels can join them.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import pyarrow as pa
import pyarrow.compute as pc

from netform.base.errors import NetformError, listing
from netform.reading.cells.ids import renamed
from netform.reading.cells.table import ValueLabels
from netform.reading.intake import Tally

Identity = Literal["codes", "labels"]
_MOSTLY = 0.5  # a rule of thumb: a column in which fewer codes are labelled has labels for special answers alone


@dataclass(frozen=True)
class IdColumn:
    where: str  # for a message
    ids: pa.Array  # the distinct codes
    labels: ValueLabels | None

    @cached_property
    def names(self) -> dict[str, str]:
        """The label of each code; empty unless they label most of the ids."""
        if self.labels is None:
            return {}
        label_of_code = self.labels.label_of_code
        labelled = sum(code in label_of_code for code in self.ids.to_pylist())
        return label_of_code if labelled >= _MOSTLY * len(self.ids) else {}

    def fault_of_labels(self) -> str | None:
        """Why they cannot serve as ids."""
        label_of_code = self.labels.label_of_code if self.labels else {}
        unlabelled = [code for code in self.ids.to_pylist() if not label_of_code.get(code)]
        if unlabelled:
            return f"{self.where} has no label for {listing(unlabelled)}"
        seen = set()
        for label in label_of_code.values():
            if label in seen:
                return f"{self.where} has the label {label!r} twice"
            seen.add(label)
        return None


@dataclass(frozen=True)
class _Clash:
    """A code that two columns label differently."""

    words: str
    shows_separate_numbering: bool  # and not just a label that was corrected


def choose_identity(columns: list[IdColumn], tally: Tally, *, is_final: bool) -> Identity:
    """For columns that name the same people.

    Without evidence the codes stay. But a format's usual choice applies once all files are in, when this `is_final`.
    """
    named = [column for column in columns if column.names]
    if not named:
        return "codes"
    plain = [column.ids for column in columns if not column.names]
    # Columns without labels may spell people either way. These count their ids that are a code, and a label.
    spelt_as_codes = _count_among(plain, [code for column in named for code in column.names])
    spelt_as_labels = _count_among(plain, [label for column in named for label in column.names.values()])
    faults = [fault for column in named if (fault := column.fault_of_labels())]
    usual = {column.labels.identity for column in named if column.labels} if is_final else set()

    tables_have_codes = spelt_as_codes > spelt_as_labels
    labels_are_usual = "labels" in usual or ("either" in usual and not tables_have_codes)
    if not faults and (labels_are_usual or spelt_as_labels > spelt_as_codes):
        return "labels"

    clash = _first_clash(named)
    if clash is None:
        return "codes"
    if not clash.shows_separate_numbering and not labels_are_usual:
        warning = f"{clash.words}. The codes are taken as the ids. Set `identity` to `codes` or `labels` to choose."
        tally.warn_once("identity", warning)
        return "codes"
    if faults:
        raise NetformError(
            f"{clash.words}, so the codes do not identify nodes. Nor do the labels, since {faults[0]}. "
            "Give each node one id throughout, or set `identity: codes` if it has one."
        )
    if tables_have_codes:
        raise NetformError(
            f"{clash.words}, so the labels seem to identify nodes; but other ids match the codes. "
            "Use the labels throughout, or set `identity: codes`."
        )
    return "labels"


def by_labels(ids: pa.DictionaryArray, labels: ValueLabels | None, where: str) -> pa.DictionaryArray:
    fault = IdColumn(where, ids.dictionary, labels).fault_of_labels()
    if fault:
        raise NetformError(f"{fault}, so its labels cannot be the ids. Correct it, or set `identity: codes`.")
    return renamed(ids, labels.label_of_code if labels else {})


def _count_among(columns: list[pa.Array], texts: list[str]) -> int:
    wanted = pa.array(texts, pa.string())
    return sum(pc.sum(pc.is_in(ids, wanted), min_count=0).as_py() for ids in columns)


def _first_clash(named: list[IdColumn]) -> _Clash | None:
    """Each column is held against all those before it."""
    label_of_code: dict[str, str] = {}
    place_of_code: dict[str, IdColumn] = {}
    mild_clash = None
    for column in named:
        names = column.names
        shared = [code for code in names if code in label_of_code]
        differing = [code for code in shared if names[code].casefold() != label_of_code[code].casefold()]
        if differing:
            code = differing[0]
            earlier = place_of_code[code]
            words = f"{earlier.where} labels {code} as {label_of_code[code]!r}, and {column.where} as {names[code]!r}"
            has_moved = _has_moved(names, label_of_code)
            are_encoded = _is_alphabetical(names) and _is_alphabetical(earlier.names)
            if has_moved or are_encoded or len(differing) > _MOSTLY * len(shared):
                return _Clash(words, shows_separate_numbering=True)
            mild_clash = mild_clash or _Clash(words, shows_separate_numbering=False)
        label_of_code = names | label_of_code
        place_of_code = dict.fromkeys(names, column) | place_of_code
    return mild_clash


def _has_moved(names: dict[str, str], earlier: dict[str, str]) -> bool:
    """One of two labels that clash over a code has another code on the other side."""
    labels = set(names.values())
    earlier_labels = set(earlier.values())
    for code in names.keys() & earlier.keys():
        if names[code] != earlier[code] and (names[code] in earlier_labels or earlier[code] in labels):
            return True
    return False


def _is_alphabetical(names: dict[str, str]) -> bool:
    """The codes run from 1 in the labels' order, as `encode` makes them."""
    in_order = [names.get(str(code)) for code in range(1, len(names) + 1)]
    return in_order == sorted(names.values())
