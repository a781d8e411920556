"""Matrix Market files, through SciPy."""

import io
import re

from netform.base.errors import NetformError
from netform.reading.formats.graphs.graph import Graph, from_sparse, from_sparse_rectangle, refuse_two_modes

_BANNER = re.compile(rb"\s*%%?\s*MatrixMarket", re.IGNORECASE)  # some repositories write one % for two


def read_matrix_market(path: str, data: bytes, two_mode: bool) -> Graph:
    from scipy import io as scipy_io
    from scipy import sparse

    data = _BANNER.sub(b"%%MatrixMarket", data, count=1).rstrip() + b"\n"
    height, width, entries, *_, symmetry = scipy_io.mminfo(io.BytesIO(data))
    if height != width and not two_mode:
        refuse_two_modes(path)
    if entries > len(data):  # SciPy would first make room for them all
        raise NetformError(f"{path}: it declares {entries:,} entries, and has fewer. Is the file complete?")
    matrix = sparse.coo_array(scipy_io.mmread(io.BytesIO(data), spmatrix=False))
    if two_mode:
        return from_sparse_rectangle(path, matrix)
    is_symmetric = symmetry != "general"
    if is_symmetric:
        matrix = sparse.tril(matrix)  # the half that the file holds; SciPy has mirrored it
    return from_sparse(path, matrix, names=[], is_half=is_symmetric)
