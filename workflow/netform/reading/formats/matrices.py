"""The matrices of R and MATLAB. A dense one becomes a table, and a sparse one a graph."""

from dataclasses import replace
from typing import TYPE_CHECKING

import pyarrow as pa

from netform.reading.cells.table import Table, from_columns, numbers_from_one, text_column
from netform.reading.evidence.names import usual_ends
from netform.reading.formats.graphs.graph import Graph, from_sparse
from netform.reading.formats.items import Unreadable

if TYPE_CHECKING:
    from scipy.sparse import sparray


def dense_matrix(path: str, columns: list[pa.Array], row_names: list[str], column_names: list[str]) -> Table:
    """Either list of names may be empty. One that is not square may yet be a list of links, or a table of traits."""
    height = len(columns[0])
    is_square = height == len(columns) and usual_ends(column_names) is None
    names = column_names or (row_names if is_square else []) or numbers_from_one(len(columns))
    cells = [pa.chunked_array([column]) for column in columns]
    if row_names:
        names = ["", *names]
        cells = [text_column(row_names), *cells]
    table = from_columns(path, names, cells, height)
    has_text = any(pa.types.is_string(column.type) for column in columns)
    return replace(table, layout="matrix") if is_square and not has_text else table


def sparse_matrix(
    path: str, matrix: "sparray", row_names: list[str], column_names: list[str], *, is_half: bool = False
) -> Graph | Unreadable:
    height, width = matrix.shape
    if height != width:
        return Unreadable(f"a {height:,} by {width:,} sparse matrix. Save two modes as a list or a full matrix.")
    if row_names and column_names and row_names != column_names:
        return Unreadable("a sparse matrix whose rows and columns have different names. Put them in the same order.")
    return from_sparse(path, matrix, row_names or column_names, is_half=is_half)
