"""`project`: a two-mode file's reports, as those of one mode.

The kind that is kept are the *agents*, and the other kind the *events*. Two agents are linked if they share enough
events in the same group and wave. With B as the agents' 0/1 matrix of events, those counts are BB'.
The slow twin is `projection` in tests/reference/two_mode.py.
"""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from netform.base.arrays import Array
from netform.base.errors import NetformError, counted, listing
from netform.base.limits import memory_limit
from netform.reading.cells import values
from netform.reading.cells.table import Table
from netform.reading.edges.reports import LINK, MISSING, NO_LINK, STRUCTURAL, STRUCTURAL_LINK, Reports
from netform.reading.evidence.undecided import as_yaml
from netform.reading.intake import Tally
from netform.reading.paths import Match
from netform.reading.rows import Rows, stacked
from netform.reading.settings import Dataset

# Rules of thumb.
_BYTES_A_LINK = 150  # on its way into a panel
_PRODUCTS_A_BLOCK = 10_000_000
_CODE_FOR_NONE = r"(?i)^(-\d+|na|n/a|nan|null|none|unknown|missing|[-?.]+)$"
_FEW_CODES = 5  # with more ids of that sort, they are ids
_LARGE_EVENT = 20  # agents; a smaller one draws no warning, whatever its share of the links


class _Event(NamedTuple):
    id: str
    size: int
    pairs: int  # among its members, in all the groups and waves that have this id


def projected(by_file: list[tuple[Match, Reports]], dataset: Dataset, tally: Tally) -> list[Reports]:
    """Files that `*` joins are one list, since an event's rows may lie in several."""
    together = defaultdict(list)
    for match, reports in by_file:
        together[match.group, match.wave].append(reports)
    return [_projected(_joined(files), dataset, tally) for files in together.values()]


def _joined(files: list[Reports]) -> Reports:
    first = files[0]
    if len(files) == 1:
        return first
    if any(reports.declared is not None for reports in files):
        raise NetformError(f"{first.pairs.path}: `project` joins only lists. Put {{group}} or {{wave}} in the path.")
    members = [reports.members or reports.pairs.of_mode(False) for reports in files]
    bins = first.bins
    if bins is not None:
        bins = replace(bins, numbers=np.concatenate([each.bins.numbers for each in files if each.bins is not None]))
    states = np.concatenate([reports.states for reports in files])
    return Reports(stacked([reports.pairs for reports in files]), states, bins=bins, members=stacked(members))


def _projected(reports: Reports, dataset: Dataset, tally: Tally) -> Reports:
    pairs = reports.pairs
    keeps_targets = dataset.project == "target"
    agent_ids, event_ids = pairs.ends[::-1] if keeps_targets else pairs.ends
    network = _networks_of(reports)
    agents = _numbered(network, agent_ids.indices.to_numpy())
    events = _numbered(network, event_ids.indices.to_numpy())

    rows = _memberships(reports, agents, events, tally)
    sizes = np.bincount(events[rows], minlength=len(events))[events[rows]]  # of each one's event
    if dataset.max_event_size is not None:
        is_too_large = sizes > dataset.max_event_size
        tally.drop("event_too_large", is_too_large.sum())
        rows, sizes = rows[~is_too_large], sizes[~is_too_large]
    largest = _largest_event(event_ids.take(rows), sizes)
    first, second = _sharing(agents[rows], events[rows], dataset.min_shared, largest, pairs.path)
    _account_for(len(first), largest, dataset, pairs.path, tally)
    _warn_of_codes(event_ids.take(rows[sizes > 1]), pairs.path, tally)
    if alike := values.lookalikes(event_ids.dictionary.to_pandas()):
        tally.doubt("odd_ids", "events", f"{pairs.path}: these look alike, and are different events: {listing(alike)}.")

    # A loop that is no link stands for each network, so that one without a link still counts as observed.
    row_of_agent = np.unique(agents, return_index=True)[1]
    loops = np.unique(network, return_index=True)[1]
    sources, targets = (np.concatenate([row_of_agent[end], loops]) for end in (first, second))
    return Reports(
        pairs=pairs.with_ends(agent_ids).take(sources).with_ends(agent_ids.take(sources), agent_ids.take(targets)),
        states=np.repeat(np.array([LINK, NO_LINK], np.int8), [len(first), len(loops)]),
        two_way=True,
        bins=None if reports.bins is None else replace(reports.bins, numbers=reports.bins.numbers[sources]),
        members=_of_kind(reports.members, keeps_targets) or pairs.with_ends(agent_ids).take(row_of_agent),
        others_are_absent=reports.others_are_absent,
        declared=_of_kind(reports.declared, keeps_targets),
        attributes=_attributes_of_kind(reports, keeps_targets),
    )


def _largest_event(ids: pa.DictionaryArray, sizes: Array) -> _Event:
    """From each membership's event, and its size."""
    if len(sizes) == 0:
        return _Event("", 0, 0)
    codes = ids.indices.to_numpy()
    is_own = codes == codes[sizes.argmax()]
    return _Event(ids[sizes.argmax()].as_py(), int(sizes.max()), int((sizes[is_own] - 1).sum()) // 2)


def _networks_of(reports: Reports) -> Array:
    """[row]: a number that the rows of one group and wave have in common."""
    pairs = reports.pairs
    groups = pairs.group.indices.to_numpy()
    if reports.bins is not None:
        return _numbered(groups, pd.factorize(reports.bins.numbers)[0])
    if pairs.wave is not None:
        waves = [values.plainly(wave) if values.is_number(wave) else wave for wave in pairs.wave.dictionary.to_pylist()]
        return _numbered(groups, values.spread(pairs.wave, pd.factorize(np.array(waves, object))[0]))
    return groups


def _numbered(first: Array, second: Array) -> Array:
    """From zero: a number for each pair of codes."""
    return pd.factorize(first.astype(np.int64) * (int(second.max(initial=0)) + 1) + second)[0]


def _memberships(reports: Reports, agents: Array, events: Array, tally: Tally) -> Array:
    """The rows that put an agent in an event, each for the first time; with an account of the others."""
    states = reports.states
    tally.drop("no_link", (states == NO_LINK).sum())
    tally.drop("structural", (states == STRUCTURAL).sum())
    if unknown := int((states == MISSING).sum()):
        tally.drop("unobserved", unknown)
        tally.warn(
            f"{reports.pairs.path}: the link is missing in {counted(unknown, 'row')}. The projection counts only "
            "the events that are known to be shared, so it may lack some links."
        )
    linked = np.flatnonzero(np.isin(states, (LINK, STRUCTURAL_LINK)))
    _, first = np.unique(_numbered(agents[linked], events[linked]), return_index=True)
    tally.drop("duplicate", len(linked) - len(first))
    return linked[first]


def _sharing(agents: Array, events: Array, least: int, largest: _Event, path: str) -> tuple[Array, Array]:
    """The pairs of agents that share so many events. BB' is made a block of rows at a time, and never whole."""
    from scipy import sparse  # slow to import

    most_links = memory_limit() / _BYTES_A_LINK
    if least == 1 and largest.pairs > most_links:
        raise _too_many(largest.pairs, largest, path)
    shape = (agents.max(initial=-1) + 1, events.max(initial=-1) + 1)
    by_agent = sparse.csr_array((np.ones(len(agents), np.int32), (agents, events)), shape=shape)
    by_event = by_agent.T.tocsr()
    products_before = np.append(0, np.cumsum(by_agent @ by_event.sum(axis=1)))  # [agent]
    cuts = np.searchsorted(products_before, np.arange(0, products_before[-1], _PRODUCTS_A_BLOCK))

    found = [np.empty((2, 0), np.int32)]
    links = 0
    for start, stop in pairwise(np.unique(np.append(cuts, shape[0]))):
        shared = (by_agent[start:stop] @ by_event).tocoo()
        is_link = (shared.data >= least) & (start + shared.row < shared.col)
        found.append(np.stack([start + shared.row[is_link], shared.col[is_link]]).astype(np.int32))
        links += int(is_link.sum())
        if links > most_links:
            raise _too_many(links, largest, path)
    first, second = np.concatenate(found, axis=1)
    return first, second


def _too_many(links: int, largest: _Event, path: str) -> NetformError:
    return NetformError(
        f"{path}: its projection has at least {links:,} links, too many for the {memory_limit() / 1e9:,.3g} GB of "
        f"memory here. The largest event, {largest.id!r}, has {largest.size:,} members. Set `max_event_size` or "
        "`min_shared`."
    )


def _account_for(links: int, largest: _Event, dataset: Dataset, path: str, tally: Tally) -> None:
    events = "target" if dataset.project == "source" else "source"
    rule = f"two {dataset.project}s are linked if they share at least {counted(dataset.min_shared, events)}"
    tally.note(path, f"projected, so that {rule}, of which the largest has {counted(largest.size, 'member')}")
    if links == 0:
        remedy = "Check `min_shared` and `max_event_size`, and which column is the `source`."
        tally.warn_once("no link", f"{path}: the projection has no link. {remedy}")
    is_unchecked = dataset.max_event_size is None and dataset.min_shared == 1
    if is_unchecked and largest.size >= _LARGE_EVENT and largest.pairs > links / 2:
        tally.warn_once(
            "large event",
            f"{path}: the {events} {largest.id!r} has {largest.size:,} members, and alone makes most of the links. "
            "If it stands for none, list it under `nobody`. If its members never meet, set `max_event_size`.",
        )


def _warn_of_codes(shared_events: pa.DictionaryArray, path: str, tally: Tally) -> None:
    """A code for no event would link everyone who has it."""
    ids = shared_events.dictionary.take(pc.unique(shared_events.indices))
    codes = ids.filter(pc.match_substring_regex(ids, _CODE_FOR_NONE)).to_pylist()
    if 0 < len(codes) <= _FEW_CODES:
        remedy = f"If it stands for none, set `nobody: {as_yaml(codes)}`."
        tally.doubt(
            "odd_ids", "event", f"{path}: {listing(codes)} is read as an event, and links its members. {remedy}"
        )


def _is_of_kind(nodes: Rows, targets: bool) -> Array:
    return np.broadcast_to(nodes.is_target, len(nodes)) == targets


def _of_kind(nodes: Rows | None, targets: bool) -> Rows | None:
    """As nodes of one mode. None if there are none."""
    if nodes is None or not _is_of_kind(nodes, targets).any():
        return None
    return replace(nodes.of_mode(targets), is_target=False)


def _attributes_of_kind(reports: Reports, targets: bool) -> Table | None:
    if reports.attributes is None or reports.declared is None:
        return None
    return reports.attributes.select(_is_of_kind(reports.declared, targets))
