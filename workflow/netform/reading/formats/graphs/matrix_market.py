"""Matrix Market files, through SciPy."""

import io

import numpy as np
import pyarrow as pa

from netform.base.errors import NetformError
from netform.reading.cells.table import Table
from netform.reading.formats.graphs.graph import EDGE_COLUMNS, Graph, node_table, numbered_nodes


def read_matrix_market(path: str, data: bytes) -> Graph:
    from scipy import io as scipy_io
    from scipy import sparse

    height, width, *_, symmetry = scipy_io.mminfo(io.BytesIO(data))
    if height != width:
        raise NetformError(f"{path}: the matrix is {height} by {width}, and an adjacency matrix must be square.")
    nodes = node_table(path, numbered_nodes(path, height))
    matrix = sparse.coo_array(scipy_io.mmread(io.BytesIO(data), spmatrix=False))
    is_symmetric = symmetry != "general"
    if is_symmetric:
        matrix = sparse.tril(matrix)  # the half that the file holds; SciPy has mirrored it
    columns = [pa.chunked_array([cells]) for cells in (matrix.row + 1, matrix.col + 1, matrix.data)]
    edges = Table(path, EDGE_COLUMNS, columns, np.arange(1, matrix.nnz + 1), unit="entry")
    return Graph(nodes, edges, two_way=np.full(matrix.nnz, is_symmetric))
