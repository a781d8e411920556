"""Whether a covariate's column holds numbers or categories."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from netform.base.errors import listing
from netform.reading.cells import meanings, values
from netform.reading.cells.table import Table
from netform.reading.intake import Tally

_TRUE_AND_FALSE = {"true": 1.0, "false": 0.0}
# Leading zeros and very long digit strings mark codes, which numbers would merge.
_CODE = r"0\d+|\d{16,}"
_MOSTLY_NUMBERS = 0.5  # a rule of thumb: with a larger share of numbers among the cells, the words may be slips


def numbers_or_categories(pieces: list[pa.Array], table: Table, name: str, tally: Tally) -> pd.Series:
    """One column from its piece in each file. `table` is the first file, whose decimal mark is taken for all."""
    if all(_is_numeric(piece.type) for piece in pieces):
        is_whole = all(pa.types.is_integer(piece.type) and piece.null_count == 0 for piece in pieces)
        kind = pa.int64() if is_whole else pa.float64()
        return pa.concat_arrays([piece.cast(kind, safe=False) for piece in pieces]).to_pandas()
    return _from_text(_joined_as_text(pieces), table, name, tally)


def warn_of_odd_values(column: pd.Series, path: str, name: str, tally: Tally) -> None:
    if not pd.api.types.is_numeric_dtype(column):
        return
    codes = meanings.odd_values(column.to_numpy(float))
    if codes:
        warning = (
            f"{path}: column {name!r} has {listing(codes)}, far from its other values. List codes under `missing`."
        )
        tally.doubt("odd_values", name, warning)


def _is_numeric(kind: pa.DataType) -> bool:
    return pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_boolean(kind)


def _joined_as_text(pieces: list[pa.Array]) -> pa.DictionaryArray:
    as_text = [values.texts(pa.chunked_array([piece])).dictionary_decode() for piece in pieces]
    return values.texts(pa.chunked_array(as_text))


def _from_text(coded: pa.DictionaryArray, table: Table, name: str, tally: Tally) -> pd.Series:
    """Numbers if every cell is plainly a number or a blank. Otherwise categories, with a warning if in doubt."""
    words = coded.dictionary.to_pandas()
    lower_case = words.str.lower()
    read = values.numbers(table, coded.dictionary)
    numbers = np.where(np.isnan(read.values), lower_case.map(_TRUE_AND_FALSE).to_numpy(float), read.values)
    is_number = np.isfinite(numbers)
    is_blank = lower_case.isin(values.NUMERIC_BLANKS).to_numpy()
    is_empty = (words == "").to_numpy()
    is_word = ~is_number & ~is_blank
    has_codes = words.str.fullmatch(_CODE).any()
    is_numeric = not has_codes and not is_word.any() and (is_number.any() or is_empty.all())

    where = f"{table.path}: column {name!r}"
    if read.ambiguous.any():
        tally.warn(f"{where} is kept as text: {words[read.ambiguous].iloc[0]!r} {values.AMBIGUOUS_NUMBER}")
    elif is_numeric:
        is_whole = not is_blank.any() and (numbers % 1 == 0).all() and (np.abs(numbers) < values.EXACT_IN_FLOAT64).all()
        column = values.spread(coded, numbers)
        return pd.Series(column.astype(np.int64) if is_whole else column)
    elif not has_codes and values.spread(coded, is_number).mean() > _MOSTLY_NUMBERS:
        tally.warn(f"{where} is kept as text because of {listing(words[is_word])}. Are those `missing`?")
    elif (is_blank & ~is_empty).any():
        doubtful = listing(words[is_blank & ~is_empty])
        tally.warn(f"{where} has {doubtful} as a category. If it means no answer, list it under `missing`.")

    alike = values.lookalikes(words)
    if alike:
        tally.warn(f"{where} has different categories that look alike: {listing(alike)}.")
    categories = pc.if_else(pc.equal(coded.dictionary, ""), None, coded.dictionary)
    return categories.take(coded.indices).to_pandas()
