"""The edge lists of networkx's `write_edgelist`, in which each line ends with its attributes: a b {'weight': 2}."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netform.reading.cells import values
from netform.reading.cells.table import Table
from netform.reading.intake import Tally

_ENDS_AND_ATTRIBUTES = r"^(?P<ends>.+?)(?P<separator>[ \t,;|])(?P<attributes>\{(?:'.*)?\})$"
_ATTRIBUTE = re.compile(r"'(?P<name>[^']*)': (?:[\w.]+\()?(?:'(?P<text>[^']*)'|(?P<other>[^,})]*))")  # or np.int64(2)


def has_attribute_dicts(head: list[str]) -> bool:
    lines = [line.strip() for line in head if line.strip() and not line.startswith("# ")]
    return bool(lines) and all(re.match(_ENDS_AND_ATTRIBUTES, line) for line in lines)


def read_networkx_list(path: str, data: bytes, tally: Tally) -> Table:
    """A column for each end and each attribute. A link without a weight has weight 1, as in networkx."""
    text = pa.array([data.decode().removesuffix("\n")], pa.large_string())
    lines = pc.utf8_trim_whitespace(pc.split_pattern(text, "\n").flatten())
    is_blank = np.asarray(pc.equal(lines, ""))
    is_comment = np.asarray(pc.starts_with(lines, "# "))
    tally.skip("blank", is_blank.sum())
    tally.skip("comment", is_comment.sum())
    is_row = ~is_blank & ~is_comment
    table = Table(path, [], [], np.flatnonzero(is_row) + 1)

    parts = pc.extract_regex(lines.filter(is_row), _ENDS_AND_ATTRIBUTES)
    if parts.null_count:
        raise table.error(int(np.argmax(parts.is_null())), "unlike other lines, this does not end in {…}. Correct it.")
    separator = parts.field("separator")[0].as_py()
    ends = pc.split_pattern(parts.field("ends"), separator)
    is_faulty = pc.list_value_length(ends).to_numpy() != 2
    if is_faulty.any():
        problem = (
            "this is not two ids and their attributes. If ids have spaces, write the file with another `delimiter`."
        )
        raise table.error(int(is_faulty.argmax()), problem)
    for position, name in enumerate(["source", "target"]):
        table = table.with_column(name, pa.chunked_array([pc.list_element(ends, position).cast(pa.string())]))

    dicts = values.texts(pa.chunked_array([parts.field("attributes")]))
    attributes = [_parsed(text) for text in dicts.dictionary.to_pylist()]
    for name in dict.fromkeys(name for each in attributes for name in each):
        default = "1" if name == "weight" else ""
        cells = pa.array([each.get(name, default) for each in attributes], pa.string())
        table = table.with_column(name, pa.chunked_array([cells.take(dicts.indices)]))
    return replace(table, separator=separator)


def _parsed(text: str) -> dict[str, str]:
    """Read as text, and never run."""
    return {found["name"]: found["text"] or found["other"] or "" for found in _ATTRIBUTE.finditer(text)}
