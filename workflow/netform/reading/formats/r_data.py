"""R's .rds and .rda files.

rdata parses them. Its conversion to pandas drops value labels and dates, and the shape of a matrix of text, so the
objects are converted here.
"""

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa

from netform.base.errors import NetformError
from netform.base.limits import require_memory
from netform.reading.cells.table import Table, from_columns
from netform.reading.cells.value_labels import LabelSet, codes_between, with_value_labels
from netform.reading.cells.values import spell
from netform.reading.formats.items import Item, Unreadable
from netform.reading.formats.matrices import dense_matrix, sparse_matrix
from netform.reading.settings import File

if TYPE_CHECKING:
    from rdata.parser import RObject

_TEXT_START = b"\x09\x00\x00\x00"  # the type of one string, and the high bytes of its length
_BYTES_PER_TEXT = 450  # as measured: rdata makes an object of each
_VECTOR_TYPES = ("LGL", "INT", "REAL", "STR")
_GENERAL_SPARSE = {"dgCMatrix", "lgCMatrix", "ngCMatrix"}  # of the Matrix package: double, logical and pattern
_SYMMETRIC_SPARSE = {"dsCMatrix", "lsCMatrix", "nsCMatrix"}
_WAYS_OUT = {
    "igraph": "an igraph object. Save it with `write_graph(g, file, format = 'graphml')`.",
    "network": "a statnet object. Save `as.matrix(g)` in its place.",
    "sienaDependent": "an RSiena object. Save each wave's matrix in its place.",
}


def read_r(path: str, data: bytes, file: File) -> dict[str, Item]:
    """Its data frames and matrices, by their names in R: links, study$links, waves[[2]] or waves[,,2]."""
    from rdata.parser import parse_data

    texts = data.count(_TEXT_START)
    require_memory(_BYTES_PER_TEXT * texts, f"{path}: reading about {texts:,} texts", "Save it as Parquet or CSV.")
    with warnings.catch_warnings(action="ignore"):
        parsed = parse_data(data)
    reader = _Reader(path, file.encoding or parsed.extra.encoding or "utf-8", use_labels=file.labels)
    is_workspace = data.startswith(b"RD")
    objects = reader.by_name(parsed.object) if is_workspace else {"": parsed.object}
    items: dict[str, Item] = {}
    for name, value in objects.items():
        if not name.startswith("."):  # such as .Random.seed
            items |= reader.items_in(name, value)
    return items


def _type_of(value: "RObject") -> str:
    return value.info.type.name


@dataclass(frozen=True)
class _Reader:
    path: str
    encoding: str  # of text that does not name its own
    use_labels: bool

    def items_in(self, name: str, value: "RObject") -> dict[str, Item]:
        attributes = self.by_name(value.attributes)
        classes = self._texts(attributes.get("class"))
        for kind in classes:
            if kind in _WAYS_OUT:
                return {name: Unreadable(_WAYS_OUT[kind])}
        if "data.frame" in classes:
            return {name: self._data_frame(value, attributes)}
        if _type_of(value) == "S4" and "Dim" in attributes:
            return {name: self._sparse(classes[0], attributes)}
        if _type_of(value) in _VECTOR_TYPES and "dim" in attributes:
            return self._matrices(name, value, attributes)
        if _type_of(value) in _VECTOR_TYPES and len(value.value) > 1:
            return {name: self._table([name or "value"], [value], self._texts(attributes.get("names")))}

        items: dict[str, Item] = {}
        if _type_of(value) == "VEC":  # a list
            names = self._texts(attributes.get("names")) or [""] * len(value.value)
            for number, (inner_name, inner) in enumerate(zip(names, value.value, strict=True), start=1):
                place = f"{name}${inner_name}".removeprefix("$") if inner_name else f"{name}[[{number}]]"
                items |= self.items_in(place, inner)
        return items

    def by_name(self, pairs: "RObject | None") -> "dict[str, RObject]":
        """R keeps attributes, and a workspace's objects, as a chain of named links."""
        found = {}
        while pairs is not None and _type_of(pairs) == "LIST" and pairs.tag is not None:
            symbol = pairs.tag.referenced_object or pairs.tag
            value, rest = pairs.value
            found[self._text(symbol.value) or ""] = value
            pairs = rest
        return found

    def _text(self, value: "RObject") -> str | None:
        from rdata.conversion import convert_char

        with warnings.catch_warnings(action="ignore"):
            text = convert_char(value, default_encoding=self.encoding)
        if isinstance(text, bytes):
            raise NetformError(f"{self.path}: the text {text!r} is not {self.encoding}. Set `encoding`.")
        return text

    def _texts(self, value: "RObject | None") -> list[str]:
        """Empty unless it is a vector of text."""
        if value is None or _type_of(value) != "STR":
            return []
        return [self._text(text) or "" for text in value.value]

    def _cells(self, value: "RObject") -> pa.Array:
        """NA becomes null."""
        if _type_of(value) == "STR":
            return pa.array([self._text(text) for text in value.value], pa.string())
        numbers = np.ma.getdata(value.value)
        return pa.array(numbers, mask=np.ma.getmaskarray(value.value) | np.isnan(numbers))

    def _data_frame(self, frame: "RObject", attributes: "dict[str, RObject]") -> Table:
        names = []
        columns = []
        for name, column in zip(self._texts(attributes.get("names")), frame.value, strict=True):
            if _type_of(column) in _VECTOR_TYPES and "dim" not in self.by_name(column.attributes):
                names.append(name)
                columns.append(column)
        return self._table(names, columns, self._texts(attributes.get("row.names")))

    def _table(self, names: list[str], vectors: "list[RObject]", row_names: list[str]) -> Table:
        """The rows' names come first, with no header, as `write.csv` has them."""
        columns = [pa.array(row_names)] if row_names else []
        declared = {}
        for vector in vectors:
            attributes = self.by_name(vector.attributes)
            cells = self._column(self._cells(vector), attributes)
            labels = self._label_set(cells, attributes)
            if labels and self.use_labels:
                declared[len(columns)] = labels
            columns.append(cells)
        header = ["", *names] if row_names else names
        row_count = len(columns[0]) if columns else 0
        if any(len(column) != row_count for column in columns):
            raise ValueError("columns of different lengths")
        table = from_columns(self.path, header, [pa.chunked_array([column]) for column in columns], row_count)
        return with_value_labels(table, declared)

    def _column(self, cells: pa.Array, attributes: "dict[str, RObject]") -> pa.Array:
        """R stores factors, dates and long integers as plain numbers, with a class that says what they are."""
        classes = self._texts(attributes.get("class"))
        if "factor" in classes:
            positions = cells.cast(pa.int64()).fill_null(1).to_numpy() - 1
            return self._cells(attributes["levels"]).take(pa.array(positions, mask=np.asarray(cells.is_null())))
        if "Date" in classes:
            return cells.cast(pa.int32(), safe=False).cast(pa.date32())
        if "POSIXct" in classes:
            return cells.cast(pa.int64(), safe=False).cast(pa.timestamp("s", "UTC"))
        if "integer64" in classes:
            whole = cells.fill_null(-0.0).to_numpy().view(np.int64)  # its NA has the bits of −0.0
            return pa.array(whole, mask=whole == np.iinfo(np.int64).min)
        return cells

    def _label_set(self, cells: pa.Array, attributes: "dict[str, RObject]") -> LabelSet | None:
        """A factor's levels stand for themselves. The haven package keeps Stata's and SPSS's labels."""
        if "levels" in attributes:
            return LabelSet({level.strip(): level for level in self._texts(attributes["levels"])})
        label_of_code = {}
        if "labels" in attributes:
            codes = map(spell, self._cells(attributes["labels"]).to_pylist())
            labels = self._texts(self.by_name(attributes["labels"].attributes).get("names"))
            label_of_code = {code: label for code, label in zip(codes, labels, strict=False) if code}
        missing: list[str] = []
        if "na_values" in attributes:
            missing += map(spell, self._cells(attributes["na_values"]).to_pylist())
        if "na_range" in attributes:
            missing += codes_between(cells.unique().to_pylist(), *attributes["na_range"].value)
        return LabelSet(label_of_code, missing) if label_of_code or missing else None

    def _matrices(self, name: str, array: "RObject", attributes: "dict[str, RObject]") -> dict[str, Item]:
        """A matrix, or each layer of an array. R stores them column by column."""
        height, *others = (int(size) for size in attributes["dim"].value)
        cells = self._cells(array)
        if len(others) not in (1, 2) or len(cells) == 0 or len(cells) != height * np.prod(others):
            return {}
        width = others[0]
        row_names, column_names = self._dimension_names(attributes.get("dimnames"))
        columns = [cells.slice(start, height) for start in range(0, len(cells), height)]
        items: dict[str, Item] = {}
        for layer, start in enumerate(range(0, len(columns), width), start=1):
            place = name if len(others) == 1 else f"{name}[,,{layer}]"
            items[place] = dense_matrix(self.path, columns[start : start + width], row_names, column_names)
        return items

    def _dimension_names(self, names: "RObject | None") -> tuple[list[str], list[str]]:
        if names is None or _type_of(names) != "VEC":
            return [], []
        return self._texts(names.value[0]), self._texts(names.value[1])

    def _sparse(self, kind: str, slots: "dict[str, RObject]") -> Item:
        from scipy import sparse

        if kind not in _GENERAL_SPARSE | _SYMMETRIC_SPARSE:
            return Unreadable(f"a {kind}. Save `as.matrix(m)` in its place.")
        rows = slots["i"].value
        weights = self._cells(slots["x"]).cast(pa.float64()) if "x" in slots else pa.array(np.ones(len(rows)))
        parts = (weights.to_numpy(zero_copy_only=False), rows, slots["p"].value)
        matrix = sparse.csc_array(parts, shape=tuple(slots["Dim"].value))
        matrix.check_format()
        row_names, column_names = self._dimension_names(slots.get("Dimnames"))
        return sparse_matrix(self.path, matrix, row_names, column_names, is_half=kind in _SYMMETRIC_SPARSE)
