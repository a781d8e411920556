"""Ids that are probably no person's: codes for nobody, and slips of spelling."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from netform.base.arrays import Array, distinct, marked
from netform.base.errors import counted, listing
from netform.reading.cells import meanings, values
from netform.reading.evidence.undecided import as_yaml
from netform.reading.intake import Tally
from netform.reading.joining.arcs import Arcs
from netform.reading.joining.files import Files
from netform.reading.joining.seating import Seating

_MARK_FOR_NO_ANSWER = re.compile(r"(?i)na|n/a|nan|null|[-?.]+|\.[a-z]")  # .a is one of Stata's
_FOOTER = re.compile(r"(?i)(grand )?totals?|sum|(source|notes?):.*")
# Rules of thumb.
_FEW_WORDS = 3  # if at most one id in this many is not a whole number, those may be slips
_FEW_CODES = 5  # with more negative ids than this, they are ids
_MOST_NAMED = 20  # ids that are looked at one by one
_NEARLY_EVERYONE = 0.8  # of the sources
_FEW_SOURCES = 4
_SEVERAL_SOURCES = 6
_STANDS_OUT = 2.5  # times as often named as anyone else
_FAR_ABOVE = 1.2  # times the largest id


def warn_of_odd_ids(linked: Arcs, files: Files, seating: Seating, path: str, tally: Tally) -> None:
    ids = seating.numbering.ids.labels
    for_nobody = _codes_for_nobody(linked, files, seating)
    if for_nobody:
        times = counted(sum(for_nobody.values()), "time")
        remedy = f"If it means nobody, or no answer, set `nobody: {as_yaml(list(for_nobody))}`."
        taken_for = "and is read as a target" if seating.numbering.two_mode else "names no one, and is read as a person"
        doubt = f"{path}: {listing(for_nobody)} is named {times}, {taken_for}. {remedy}"
        tally.doubt("odd_ids", "nobody", doubt)
        ids = ids.filter(pc.invert(pc.is_in(ids, pa.array(list(for_nobody)))))
    _warn_of_footers(files, tally)
    for own_ids in _ids_by_mode(ids, seating):
        slip = _slip_of_spelling(own_ids)
        if slip:
            tally.doubt("odd_ids", "spelling", f"{path}: {slip}")


def _ids_by_mode(ids: pa.Array, seating: Seating) -> list[pa.Array]:
    numbering = seating.numbering
    if not numbering.two_mode:
        return [ids]
    by_mode = [numbering.ids.labels.take(numbering.id_of[numbering.is_target == kind]) for kind in (False, True)]
    return [ids.filter(pc.is_in(ids, own)) for own in by_mode]


def _warn_of_footers(files: Files, tally: Tally) -> None:
    lines = []
    for report in files.reports:
        rows = next(rows for rows in (report.declared, report.members, report.pairs) if rows is not None)
        if np.any(rows.is_target):
            lines += [("row", rows.of_mode(False)), ("column", rows.of_mode(True))]
        else:
            lines.append(("row", rows))
    for line, rows in lines:
        last = rows.ends[0][-1].as_py() if len(rows) else ""
        if _FOOTER.fullmatch(last):
            doubt = f"{rows.path}: the last {line}, {listing([last])}, is read as a node. If it is a footer, delete it."
            tally.doubt("odd_ids", f"footer {line}", doubt)


def _codes_for_nobody(linked: Arcs, files: Files, seating: Seating) -> dict[str, int]:
    """With how often each is named. An id is somebody's if it is a source, or a node that any file lists.

    The others are strangers. Here each id goes by its place in the numbering's list.
    """
    numbering = seating.numbering
    ids = numbering.ids.labels
    is_source = marked(seating.size, linked.source)
    is_somebody = marked(len(ids), numbering.id_of[is_source])
    for rows in files.members() + [part.rows for part in files.nodes]:
        is_somebody[numbering.ids.label_codes(rows.ends[0])] = True
    times_named = np.bincount(numbering.id_of, np.bincount(linked.target, minlength=seating.size), len(ids)).astype(int)
    strangers = np.flatnonzero(~is_somebody & (times_named > 0))
    if len(strangers) == 0:
        return {}

    most_named = strangers[np.argsort(-times_named[strangers], kind="stable")[:_MOST_NAMED]]
    found = _numbers_like_codes(ids, strangers)
    found += [place for place in most_named if _is_word_for_nobody(ids[place].as_py())]
    if numbering.two_mode:  # no target names anyone, and one may well be named by all
        if files.members() and not files.declared() and ids[strangers[0]].as_py() == "0":  # among nominations
            found.append(strangers[0])
        return {ids[place].as_py(): int(times_named[place]) for place in found}
    suspects = [most_named[0]]
    if ids[strangers[0]].as_py() == "0":  # which sorts first
        suspects.append(strangers[0])
    for place in suspects:
        naming = len(distinct(linked.source[numbering.id_of[linked.target] == place]))
        if _is_named_too_often(place, ids, times_named, naming, int(is_source.sum()), is_survey=bool(files.members())):
            found.append(place)
    return {ids[place].as_py(): int(times_named[place]) for place in found}


def _is_word_for_nobody(word: str) -> bool:
    return (
        meanings.says_nobody(word) or meanings.says_no_answer(word) or _MARK_FOR_NO_ANSWER.fullmatch(word) is not None
    )


def _numbers_like_codes(ids: pa.Array, strangers: Array) -> list[int]:
    """The strangers that are negative, or are 99 or the like and lie apart from all other ids."""
    is_negative = np.asarray(pc.match_substring_regex(ids, r"^-\d+$"))
    found = [place for place in strangers[is_negative[strangers]] if is_negative.sum() <= _FEW_CODES]
    is_whole = np.asarray(pc.ascii_is_decimal(ids))
    numbers = pc.if_else(is_whole, ids, None).cast(pa.float64()).to_numpy(zero_copy_only=False)
    whole_strangers = strangers[is_whole[strangers]]
    outermost = np.union1d(whole_strangers[:_FEW_CODES], whole_strangers[-_FEW_CODES:])  # ids are in order
    like_codes = [place for place in outermost if meanings.is_usual_code(ids[place].as_py())]
    others = np.delete(numbers, like_codes)
    others = others[others > 0]
    for place in like_codes:
        if len(others) == 0 or numbers[place] > _FAR_ABOVE * others.max() or numbers[place] < others.min() / _FAR_ABOVE:
            found.append(place)
    return found


def _is_named_too_often(
    place: int, ids: pa.Array, times_named: Array, naming: int, sources: int, *, is_survey: bool
) -> bool:
    """`naming` of all the `sources` name it. In a survey, each row is a respondent with a few slots to fill."""
    runner_up = np.delete(times_named, place).max(initial=0)
    stands_out = times_named[place] >= _STANDS_OUT * runner_up > 0 and naming >= _FEW_SOURCES
    if ids[place].as_py() != "0":
        return stands_out and naming >= max(_NEARLY_EVERYONE * sources, _SEVERAL_SOURCES)
    is_named_twice_by_one = times_named[place] > naming + 1 and times_named[place] > runner_up
    is_named_by_most = naming >= _FEW_SOURCES and naming > sources / 2 and times_named[place] > runner_up > 0
    return is_survey or is_named_twice_by_one or stands_out or is_named_by_most


def _slip_of_spelling(ids: pa.Array) -> str | None:
    respelt = _numbers_spelt_twice(ids)
    if respelt:
        return f"these ids are the same number, and are different nodes: {listing(respelt)}."
    words: pd.Series = ids.filter(pc.invert(pc.ascii_is_decimal(ids))).to_pandas()
    if words.empty:
        return None
    alike = values.lookalikes(ids.to_pandas())
    if alike:
        return f"these ids look alike, and are different nodes: {listing(alike)}."
    if len(words) <= len(ids) / _FEW_WORDS:
        return f"most ids are whole numbers, but not {listing(words)}. Each is read as a node."
    blanks = words[words.str.lower().isin(values.NUMERIC_BLANKS)]
    if not blanks.empty:
        return f"{listing(blanks)} is read as a node's id, not as a missing value."
    return None


def _numbers_spelt_twice(ids: pa.Array) -> list[str]:
    """As 7 is by 007 and 7.0."""
    padded = ids.filter(pc.or_(pc.starts_with(ids, "0"), pc.ends_with(ids, ".0")))
    padded = padded.filter(pc.match_substring_regex(padded, r"^(0\d+|\d+\.0)$"))
    if len(padded) == 0:
        return []
    plain = pc.replace_substring_regex(padded, r"^0*(\d+?)(\.0)?$", r"\1")
    is_twice = pc.is_in(plain, ids)
    pairs = zip(plain.filter(is_twice).to_pylist(), padded.filter(is_twice).to_pylist(), strict=True)
    return [spelling for pair in pairs for spelling in pair]
