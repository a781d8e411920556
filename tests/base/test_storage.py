"""Dataclasses go into stored files and come back."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

from netform.base import storage
from netform.base.errors import NetformError


@dataclass(frozen=True)
class Part:
    always: float | None
    sometimes: int | None = None


@dataclass(frozen=True)
class Whole:
    parts: list[Part]
    wave: int | float | str


def test_only_a_field_that_defaults_to_none_is_left_out(tmp_path):
    storage.write(tmp_path / "a.json", Whole([Part(None), Part(np.float64("nan"), np.int64(0))], "1"))
    assert storage.read_json(tmp_path / "a.json") == {
        "parts": [{"always": None}, {"always": None, "sometimes": 0}],
        "wave": "1",
    }


@pytest.mark.parametrize("wave", [2001, 2001.0, "2001"])
def test_a_value_comes_back_with_its_own_type(tmp_path, wave):
    storage.write(tmp_path / "a.json", Whole([Part(0.5, 3)], wave))
    found = storage.Folder(tmp_path).json("a.json", Whole)
    assert (found, type(found.wave)) == (Whole([Part(0.5, 3)], wave), type(wave))


def test_rows_tell_a_blank_number_from_a_column_that_is_not_there(tmp_path):
    storage.write(tmp_path / "a.parquet", pd.DataFrame({"always": [np.nan], "unasked": ["x"]}))
    (row,) = storage.Folder(tmp_path).rows("a.parquet", Part)
    assert (math.isnan(row.always), row.sometimes) == (True, None)


def test_a_later_format_is_refused(tmp_path):
    (tmp_path / "a.json").write_text('{"netform_format": 2, "always": 1}')
    with pytest.raises(NetformError, match="stored in format 2"):
        storage.Folder(tmp_path).json("a.json", Part)
