"""MATLAB files up to version 7, through SciPy."""

import io
import struct
import warnings
import zlib

import numpy as np
import pyarrow as pa

from netform.base.limits import require_memory
from netform.reading.formats.items import Item
from netform.reading.formats.matrices import dense_matrix, sparse_matrix
from netform.reading.formats.unpacking import MEMORY_PER_BYTE, MEMORY_REMEDY

_HEADER_BYTES = 128
_COMPRESSED = 15  # the type of a variable that is packed with zlib
_PIECE_BYTES = 2**22
_BYTES_PER_CELL = 40  # a rule of thumb; the file may store a double in one byte


def read_matlab(path: str, data: bytes) -> dict[str, Item]:
    """Its matrices, by their names in MATLAB: A, Problem.A, X{3} or A(:,:,2)."""
    from scipy import io as scipy_io

    _require_memory_to_unpack(path, data)
    with warnings.catch_warnings(action="ignore"):
        variables = scipy_io.loadmat(io.BytesIO(data), spmatrix=False)
    items: dict[str, Item] = {}
    for name, value in variables.items():
        if not name.startswith("__"):
            items |= _matrices_in(path, name, value)
    return items


def _require_memory_to_unpack(path: str, data: bytes) -> None:
    """After the header, each variable is its type, its length and its bytes."""
    if not data.startswith(b"MATLAB"):  # version 4, which has no compression
        return
    byte_order = "<" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">"
    tag = struct.Struct(f"{byte_order}II")
    position = _HEADER_BYTES
    size = 0
    while position + tag.size <= len(data):
        kind, length = tag.unpack_from(data, position)
        position += tag.size
        packed = data[position : position + length] if kind == _COMPRESSED else b""
        position += length
        unpacker = zlib.decompressobj()
        while packed and not unpacker.eof:
            size += len(unpacker.decompress(packed, _PIECE_BYTES))
            packed = unpacker.unconsumed_tail
            require_memory(MEMORY_PER_BYTE * size, f"{path}: reading this file, unpacked only in part,", MEMORY_REMEDY)


def _matrices_in(path: str, name: str, value: object) -> dict[str, Item]:
    from scipy import sparse

    if sparse.issparse(value):
        matrix = sparse.csc_array(value)
        matrix.check_format()
        return {name: sparse_matrix(path, matrix, [], [])}
    if not isinstance(value, np.ndarray) or value.size == 0:
        return {}

    items: dict[str, Item] = {}
    if value.dtype.names:  # a struct
        for number, record in enumerate(value.ravel(order="F"), start=1):
            prefix = name if value.size == 1 else f"{name}({number})"
            for field in value.dtype.names:
                items |= _matrices_in(path, f"{prefix}.{field}", record[field])
    elif value.dtype == object:  # a cell array
        for number, cell in enumerate(value.ravel(order="F"), start=1):
            items |= _matrices_in(path, f"{name}{{{number}}}", cell)
    elif value.ndim == 3:
        for layer in range(value.shape[2]):
            items |= _matrices_in(path, f"{name}(:,:,{layer + 1})", value[:, :, layer])
    elif value.ndim == 2 and value.size > 1 and value.dtype.kind in "biuf":
        require_memory(_BYTES_PER_CELL * value.size, f"{path}: reading {value.size:,} cells", "Save it as sparse.")
        native = value.astype(value.dtype.newbyteorder("="))
        items[name] = dense_matrix(path, [pa.array(column) for column in native.T], [], [])
    return items
