"""Ids that are probably no person's: codes for nobody, and slips of spelling."""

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
        doubt = f"{path}: {listing(for_nobody)} is named {times}, names no one, and is read as a person. {remedy}"
        tally.doubt("odd_ids", "nobody", doubt)
        ids = ids.filter(pc.invert(pc.is_in(ids, pa.array(list(for_nobody)))))
    slip = _slip_of_spelling(ids)
    if slip:
        tally.doubt("odd_ids", "spelling", f"{path}: {slip}")


def _codes_for_nobody(linked: Arcs, files: Files, seating: Seating) -> dict[str, int]:
    """With how often each is named. An id is somebody's if it is a source, or a node that any file lists."""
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
    found = list(_numbers_like_codes(ids, strangers))
    found += [code for code in most_named if _is_word_for_nobody(ids[code].as_py())]
    for code in dict.fromkeys([most_named[0], *(code for code in strangers[:1] if ids[code].as_py() == "0")]):
        naming = distinct(linked.source[numbering.id_of[linked.target] == code])
        if _is_named_too_often(
            code, ids, times_named, len(naming), int(is_source.sum()), is_survey=bool(files.members())
        ):
            found.append(code)
    return {ids[code].as_py(): int(times_named[code]) for code in found}


def _is_word_for_nobody(word: str) -> bool:
    return meanings.says_nobody(word) or meanings.says_no_answer(word) or word.lower() in ("na", "n/a", "nan", "null")


def _numbers_like_codes(ids: pa.Array, strangers: Array) -> list[int]:
    """The strangers that are negative, or are 99 or the like and lie apart from all other ids."""
    is_negative = np.asarray(pc.match_substring_regex(ids, r"^-\d+$"))
    found = [code for code in strangers[is_negative[strangers]] if is_negative.sum() <= _FEW_CODES]
    is_whole = np.asarray(pc.ascii_is_decimal(ids))
    numbers = pc.if_else(is_whole, ids, None).cast(pa.float64()).to_numpy(zero_copy_only=False)
    whole_strangers = strangers[is_whole[strangers]]
    outermost = np.union1d(whole_strangers[:_FEW_CODES], whole_strangers[-_FEW_CODES:])  # ids are in order
    like_codes = [code for code in outermost if meanings.is_usual_code(ids[code].as_py())]
    others = np.delete(numbers, like_codes)
    others = others[others > 0]
    for code in like_codes:
        if len(others) == 0 or numbers[code] > _FAR_ABOVE * others.max() or numbers[code] < others.min() / _FAR_ABOVE:
            found.append(code)
    return found


def _is_named_too_often(
    code: int, ids: pa.Array, times_named: Array, naming: int, sources: int, *, is_survey: bool
) -> bool:
    """`naming` of all the `sources` name it. In a survey, each row is a respondent with a few slots to fill."""
    runner_up = np.delete(times_named, code).max(initial=0)
    stands_out = times_named[code] >= _STANDS_OUT * runner_up > 0 and naming >= _FEW_SOURCES
    if ids[code].as_py() != "0":
        return stands_out and naming >= max(_NEARLY_EVERYONE * sources, _SEVERAL_SOURCES)
    is_named_twice_by_one = times_named[code] > naming + 1 and times_named[code] > runner_up
    is_named_by_most = naming >= _FEW_SOURCES and naming > sources / 2 and times_named[code] > runner_up > 0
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
