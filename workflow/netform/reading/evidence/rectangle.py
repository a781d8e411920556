"""A table that is a two-mode matrix: a row for each source, and a column for each target.

No shape is ruled out, so only the cells show whether the first row and the first column are labels.
"""

from dataclasses import dataclass

from netform.base.errors import NetformError
from netform.reading.cells import values
from netform.reading.cells.ids import read_ids
from netform.reading.cells.table import Table, numbers_from_one
from netform.reading.evidence.ends import config_columns
from netform.reading.evidence.matrix import PLAIN_CELLS, as_ids, cells_of, require_distinct
from netform.reading.evidence.undecided import Reading, Undecided
from netform.reading.intake import Tally
from netform.reading.settings import Dyads, Edges

_SAMPLED = 40  # rows and columns
_PLAIN_SHARE = 0.9  # of the cells, so that a matrix with a few odd ones does not pass for a list


@dataclass(frozen=True)
class Rectangle:
    sources: list[str]
    targets: list[str]
    cells: Table  # of one column: row by row
    corner: str  # the name above the sources' labels, if there is one

    @property
    def is_numbered(self) -> bool:
        """Its nodes have no names but their positions."""
        return all(ids == numbers_from_one(len(ids)) for ids in (self.sources, self.targets))


def looks_like_a_rectangle(table: Table, file: Edges | Dyads) -> bool:
    """Nearly all its cells are 0, 1, blank or codes. A matrix of amounts cannot be told from a list."""
    if len(table.names) < 3 or len(table) == 0:
        return False
    plain = _plain_cells(file)
    shares = []
    for index in range(1, min(len(table.names), _SAMPLED)):
        cells = [values.plainly(cell) for cell in values.first_cells(table, index, _SAMPLED)]
        shares.append(sum(cell in plain for cell in cells) / len(cells))
    return min(shares[0], sum(shares) / len(shares)) >= _PLAIN_SHARE  # in a list, the second column has ids


def read_rectangle(table: Table, file: Edges | Dyads, tally: Tally) -> Rectangle:
    """If the config names the matrix's columns, the table has those alone, after any that `source` names."""
    if table.first_line is not None:
        has_header = _has_header(table, file)
        tally.account(table.path).keys["header"] = has_header
        table = table.first_row_as_header() if has_header else table.first_row_as_data()
    has_labels = file.source is not None or (not file.targets and _has_labels(table, file))
    columns = list(range(1 if has_labels else 0, len(table.names)))
    if len(table) == 0 or not columns:
        raise NetformError(f"{table.path}: the matrix has no cells.")

    sources = read_ids(table, 0).to_pylist() if has_labels else numbers_from_one(len(table))
    if table.names == numbers_from_one(len(table.names)):  # no header gave these names
        targets = numbers_from_one(len(columns))
    else:
        targets = as_ids(table, [table.names[index] for index in columns])
    require_distinct(table.path, sources)
    require_distinct(table.path, targets)
    rectangle = Rectangle(sources, targets, cells_of(table, columns), table.names[0] if has_labels else "")
    naming = "numbered from 1" if rectangle.is_numbered else "with labels"
    shape = f"a matrix of {len(sources):,} sources in rows by {len(targets):,} targets in columns, {naming}"
    tally.note(table.path, shape, layout="matrix")
    return rectangle


def _has_header(table: Table, file: Edges | Dyads) -> bool:
    if file.header is not None or len(table) == 0:
        return bool(file.header)
    are_labels = _are_labels(table.names[1:], file)
    has_corner = table.names[0] == "" or (_is_word(table.names[0]) and not _is_word(values.first_cells(table, 0, 1)[0]))
    if are_labels is None and not has_corner:
        raise Undecided(
            f"{table.path}: the matrix's first row could be labels or cells.",
            Reading("they are labels", {"header": True}),
            Reading("they are cells", {"header": False}),
        )
    return are_labels is not False


def _has_labels(table: Table, file: Edges | Dyads) -> bool:
    is_the_only_word = _is_word(table.names[0]) and not any(map(_is_word, table.names[1:]))
    if table.names[0] == "" or is_the_only_word or (0 in table.labels and len(table.labels) == 1):
        return True
    has_names = table.names != numbers_from_one(len(table.names))  # then an id may be there twice by mistake
    are_labels = _are_labels(values.texts(table.columns[0]).to_pylist(), file, may_repeat=has_names)
    if are_labels is None:
        every_column = list(range(len(table.names)))
        first, others = config_columns(table, [0]), config_columns(table, every_column[1:])
        raise Undecided(
            f"{table.path}: the matrix's first column could be labels or cells.",
            Reading("they are labels", {"layout": "matrix", "source": first, "target": others}),
            Reading("they are cells", {"layout": "matrix", "target": config_columns(table, every_column)}),
        )
    return are_labels


def _is_word(text: str) -> bool:
    return not values.is_number(text) and text.lower() not in values.NUMERIC_BLANKS


def _are_labels(texts: list[str], file: Edges | Dyads, may_repeat: bool = False) -> bool | None:
    """None if they could be either. Labels should not repeat, and cells are numbers."""
    spelt = [values.plainly(text) for text in texts]
    others = set(spelt) - _plain_cells(file)
    if not all(map(values.is_number, others)):
        return True
    if not others or (len(set(spelt)) < len(spelt) and not may_repeat):
        return False
    is_valued = isinstance(file, Dyads) or file.link.is_explicit
    return None if is_valued else True


def _plain_cells(file: Edges | Dyads) -> set[str]:
    if isinstance(file, Dyads):
        return PLAIN_CELLS
    return PLAIN_CELLS | {values.plainly(code) for code in [*file.missing, *file.structural, *(file.link.values or [])]}
