"""R objects that rdata's writer has no Python type for, built from their parts as R documents them."""

from pathlib import Path

import numpy as np
from rdata.conversion import ConverterFromPythonToR, convert_python_to_r_data
from rdata.conversion.to_r import build_r_list, build_r_object
from rdata.parser import RObject, RObjectType
from rdata.unparser import unparse_data


def vector(cells, **attributes):
    """An underscore at the end of an attribute's name is dropped, and `row_names` is row.names."""
    if isinstance(cells, RObject):
        return cells
    if cells is None:
        return build_r_object(RObjectType.NILVALUE)
    if isinstance(cells, dict):
        attributes["names"] = list(cells)
        cells = tuple(cells.values())
    if isinstance(cells, tuple):
        made = build_r_object(RObjectType.VEC, value=[vector(each) for each in cells])
    else:
        array = cells if isinstance(cells, np.ndarray) else np.array(cells)
        made = converted(array.astype(np.int32) if array.dtype == np.int64 else array)
    return with_attributes(made, attributes)


def converted(value):
    return ConverterFromPythonToR().convert_to_r_object(value)


def with_attributes(made, attributes):
    pairs = []
    for name, value in attributes.items():
        symbol = ConverterFromPythonToR().convert_to_r_sym(name.rstrip("_").replace("row_names", "row.names"))
        pairs.append((symbol, vector(value)))
    listed = build_r_list(pairs) if pairs else None
    return build_r_object(made.info.type, value=made.value, attributes=listed, is_object="class_" in attributes)


def frame(**columns):
    rows = len(vector(next(iter(columns.values()))).value)
    return vector(columns, class_=["tbl_df", "data.frame"], row_names=list(range(1, rows + 1)))


def s4(**slots):
    """rdata cannot write one. It is stored as an empty vector would be, but for its type and the lack of a length."""
    empty = unparse_data(as_file(vector(np.array([], bool), **slots)))
    return empty.replace(b"\0\0\x03\x0a\0\0\0\0", b"\0\0\x03\x19", 1)


def as_file(value):
    data = convert_python_to_r_data(None)
    data.object = vector(value)
    return data


def save(path, value):
    """As saveRDS does."""
    Path(path).write_bytes(value if isinstance(value, bytes) else unparse_data(as_file(value)))
