"""Keys to quote for a table that names none of its own: one for each number, from its row and its column."""

from collections import Counter

from netform.content.cells import Number
from netform.content.exhibit import Quoted
from netform.content.table import Table

_MOST_NUMBERS = 400  # a rule of thumb, since TeX reads every macro on each run


def numbers_in(table: Table, file_name: str) -> list[Quoted]:
    """A row without a label is `beneath` the one above. A key that two cells would share is given to neither."""
    numbers = []
    for section in table.sections:
        row_key: list[str] = []
        for row in section.rows:
            stubs = [stub for stub in row[: table.stubs] if stub]
            row_key = stubs or [*row_key, "beneath"]
            for column in table.columns[table.stubs :]:
                if isinstance(row[column], Number):
                    parts = ["table", file_name, section.title, *row_key, table.header[-1][column]]
                    numbers.append(Quoted([str(part) for part in parts if part], row[column].strip("()[]*")))
    claims = Counter(tuple(number.key) for number in numbers)
    return [number for number in numbers if claims[tuple(number.key)] == 1][:_MOST_NUMBERS]
