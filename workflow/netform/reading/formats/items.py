"""Files that hold several objects: take the one that the config names, or the only one that fits, or ask."""

import fnmatch
from collections.abc import Mapping
from dataclasses import dataclass

from netform.base.errors import NetformError, listing, suggestion
from netform.base.settings import fold
from netform.reading.cells.table import RUN, Table
from netform.reading.evidence.shape import holds_pairs
from netform.reading.formats.graphs.graph import Graph
from netform.reading.intake import Tally
from netform.reading.settings import Dyads, Edges, File


@dataclass(frozen=True)
class Unreadable:
    """A network that netform cannot read. It still counts, so that another is not taken in its place."""

    what: str  # with a way out


Item = Table | Graph | Unreadable


def choose_item(path: str, items: Mapping[str, Item], file: File, tally: Tally) -> Table | Graph:
    if not items:
        raise NetformError(f"{path}: the file holds no table and no matrix.")
    wanted = file.item or (file.relation if isinstance(file, Edges) else None)
    if wanted is not None and wanted not in items:
        raise NetformError(f"{path}: no item {wanted!r}. {suggestion(wanted, items)}")
    fitting = [name for name, item in items.items() if len(items) == 1 or fits(item, file)]
    if wanted is None and len(fitting) != 1:
        raise NetformError(f"{path}: the file holds {listing(fitting or items)}. Choose one with `item`.")

    name = fitting[0] if wanted is None else wanted
    item = items[name]
    if isinstance(item, Unreadable):
        raise NetformError(f"{path}: {repr(name) if name else 'this'} is {item.what}")
    if len(items) > 1:
        tally.note(path, f"the item {name!r}, of {len(items)}", item=name)
    return item


def fits(item: Item, file: File) -> bool:
    """Whether it could be what this block of the config is for."""
    wanted = [name for name in file.named_columns() if not name.isdecimal() and RUN not in name]
    if not isinstance(item, Table):
        return file.holds_pairs and not wanted
    if wanted:
        return all(fnmatch.filter(map(fold, item.names), fold(name)) for name in wanted)
    if isinstance(file, Edges | Dyads):
        return holds_pairs(item, file)
    is_network = holds_pairs(item, Edges(path=file.path))
    return bool(item.names) and not is_network
