"""A network's pairs with their covariates, produced a row at a time so that nothing of size N² is stored."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from netform.base.compiled import helper, vector_kernel
from netform.networks.adjacency import lower_bound
from netform.networks.network import Array, Network, distinct, pair_keys

NO_LINK, LINK, UNOBSERVED = range(3)
SAME, ABSDIFF, SQDIFF, PRODUCT, SUM, EGO, ALTER, LISTED = range(8)
_LOG_2, _TAYLOR = math.log(2), tuple(1 / math.factorial(power) for power in range(11, -1, -1))


class Column(NamedTuple):
    """One regressor: a function of node values, or values listed by pair with a default. NaN is missing."""

    kind: int
    values: Array
    pairs: Array | None = None
    default: float = np.nan


class Dyads(NamedTuple):
    """Pairs that are linked, unobserved or have listed values are entries, in both directions if undirected."""

    kinds: Array  # [term]
    node_values: Array  # [term, node]
    defaults: Array  # [term]
    default_state: int
    sends: Array  # [node]: false if none of its row is observed
    receives: Array
    starts: Array  # [node + 1]: each row's entries
    partners: Array  # [entry]
    states: Array  # [entry]
    listed: Array  # [term, entry], or no entries if no term is listed by pair


@helper
def fill_row(dyads: Dyads, i: int, start: int, stop: int, w: Array, states: Array) -> None:
    """Covariates `w[term, j - start]` and states of the pairs (i, j) for j in a range."""
    width = stop - start
    for term in range(len(dyads.kinds)):
        kind, own, others, out = (
            dyads.kinds[term],
            dyads.node_values[term, i],
            dyads.node_values[term, start:stop],
            w[term],
        )
        if kind == SAME:
            for j in range(width):
                out[j] = others[j] == own
        elif kind == ABSDIFF:
            for j in range(width):
                out[j] = abs(others[j] - own)
        elif kind == SQDIFF:
            for j in range(width):
                out[j] = (others[j] - own) * (others[j] - own)
        else:
            slope = own if kind == PRODUCT else 1.0 if kind in (SUM, ALTER) else 0.0
            level = own if kind in (SUM, EGO) else dyads.defaults[term]
            for j in range(width):
                out[j] = level + slope * others[j]
    receives, usual = dyads.receives[start:stop], dyads.default_state if dyads.sends[i] else UNOBSERVED
    for j in range(width):
        states[j] = usual if receives[j] else UNOBSERVED
    if start <= i < stop:
        states[i - start] = UNOBSERVED
    for entry in range(lower_bound(dyads.partners, dyads.starts[i], dyads.starts[i + 1], start), dyads.starts[i + 1]):
        j = dyads.partners[entry] - start
        if j >= width:
            break
        states[j] = dyads.states[entry]
        for term in range(len(dyads.kinds) if dyads.listed.shape[1] else 0):
            if dyads.kinds[term] == LISTED:
                w[term, j] = dyads.listed[term, entry]


@vector_kernel
def dense(dyads: Dyads) -> tuple[Array, Array]:
    """All of `w[i, term, j]` and `states[i, j]`, for small networks."""
    size = len(dyads.sends)
    w, states = np.empty((size, len(dyads.kinds), size)), np.empty((size, size), np.int8)
    for i in range(size):
        fill_row(dyads, i, 0, size, w[i], states[i])
    return w, states


@helper
def fill_odds(index: Array, mask: Array, odds: Array, width: int) -> bool:
    """`mask * exp(index)`, in a form that compiles to vector instructions. False if an index exceeds ±300."""
    extreme = 0
    for j in range(width):
        extreme += abs(index[j]) > 300.0
        x = min(max(index[j], -300.0), 300.0)
        power = np.rint(x * (1 / _LOG_2))
        x -= power * _LOG_2
        y = 0.0
        for coefficient in _TAYLOR:
            y = y * x + coefficient
        odds[j] = mask[j] * y * np.int64((np.int64(np.int32(power)) + 1023) << 52).view(np.float64)
    return extreme == 0


def entry_sources(dyads: Dyads) -> Array:
    return np.repeat(np.arange(len(dyads.sends), dtype=np.int32), np.diff(dyads.starts))


def _with_entries(dyads: Dyads, sources: Array, partners: Array, kept: Array) -> Dyads:
    """The kept entries, placed at new rows and partners."""
    size = len(dyads.sends)
    order = kept[np.argsort(sources[kept].astype(np.int64) * size + partners[kept], kind="stable")]
    return dyads._replace(
        starts=np.searchsorted(sources[order], np.arange(size + 1)),
        partners=partners[order].astype(np.int32),
        states=dyads.states[order],
        listed=np.ascontiguousarray(dyads.listed[:, order]) if dyads.listed.shape[1] else dyads.listed,
    )


def transposed(dyads: Dyads) -> Dyads:
    """Row j holds the pairs (i, j)."""
    kinds = np.select([dyads.kinds == EGO, dyads.kinds == ALTER], [ALTER, EGO], dyads.kinds).astype(np.int8)
    swapped = dyads._replace(kinds=kinds, sends=dyads.receives, receives=dyads.sends)
    return _with_entries(swapped, dyads.partners, entry_sources(dyads), np.arange(len(dyads.partners)))


@dataclass(frozen=True)
class Sample:
    """The part of a network that an estimator uses."""

    dyads: Dyads
    nodes: Array  # each row's number in the network
    directed: bool
    group: str = "all"

    @property
    def size(self) -> int:
        return len(self.nodes)

    def count(self, state: int, by_receiver: bool = False) -> Array:
        """How many of each node's pairs are links, or are observed non-links."""
        dyads = self.dyads
        ends = dyads.partners if by_receiver else entry_sources(dyads)
        counts = np.bincount(ends[dyads.states == state], minlength=self.size)
        if state == dyads.default_state:
            own, others = (dyads.receives, dyads.sends) if by_receiver else (dyads.sends, dyads.receives)
            counts += own * (others.sum() - others) - np.bincount(ends, minlength=self.size)
        return counts

    def total(self, state: int) -> int:
        return int(self.count(state).sum()) // (1 if self.directed else 2)

    def select(self, rows: Array) -> "Sample":
        """These nodes, in this order."""
        dyads, number = self.dyads, np.full(self.size, -1)
        number[rows] = np.arange(len(rows))
        sources, partners = entry_sources(dyads), dyads.partners
        kept = (number[sources] >= 0) & (number[partners] >= 0) & dyads.sends[sources] & dyads.receives[partners]
        values = np.ascontiguousarray(dyads.node_values[:, rows])
        chosen = dyads._replace(node_values=values, sends=dyads.sends[rows], receives=dyads.receives[rows])
        entries = _with_entries(chosen, number[sources], number[partners], np.flatnonzero(kept))
        return replace(self, dyads=entries, nodes=self.nodes[rows])

    def limited_to(self, sends: Array, receives: Array) -> "Sample":
        """Without the other nodes' rows and columns; nodes left with neither go."""
        dyads = self.dyads._replace(sends=self.dyads.sends & sends, receives=self.dyads.receives & receives)
        return replace(self, dyads=dyads).select(np.flatnonzero(dyads.sends | dyads.receives))


def sample_of(network: Network, columns: list[Column]) -> Sample:
    """A pair with a missing covariate is unobserved, and a node with no observed pair is left out."""
    size, listed = network.size, {term: column for term, column in enumerate(columns) if column.pairs is not None}

    def keys(pairs: Array) -> Array:
        return np.stack([pair_keys(each, size) for each in ([pairs] if network.directed else [pairs, pairs[:, ::-1]])])

    pair_lists = [network.links, network.unobserved, *{id(c.pairs): c.pairs for c in listed.values()}.values()]
    entries = distinct(np.concatenate([keys(pairs).ravel() for pairs in pair_lists if pairs is not None]))
    positions = {id(pairs): np.searchsorted(entries, keys(pairs)) for pairs in pair_lists if pairs is not None}
    states = np.full(len(entries), NO_LINK, np.int8)
    states[positions[id(network.links)]] = LINK
    states[positions[id(network.unobserved)]] = UNOBSERVED

    values, node_values = np.zeros((len(columns), len(entries) if listed else 0)), np.zeros((len(columns), size))
    sends, receives = network.responded, network.present if network.directed else network.responded
    for term, column in enumerate(columns):
        if term in listed:
            values[term] = column.default
            values[term, positions[id(column.pairs)]] = column.values
            states[np.isnan(values[term])] = UNOBSERVED
        else:
            known, node_values[term] = ~np.isnan(column.values), np.nan_to_num(column.values)
            sends, receives = sends & (known | (column.kind == ALTER)), receives & (known | (column.kind == EGO))
    defaults = np.array([column.default if term in listed else 0.0 for term, column in enumerate(columns)])
    dyads = Dyads(
        kinds=np.array([column.kind for column in columns], np.int8),
        node_values=node_values,
        defaults=np.nan_to_num(defaults),
        default_state=UNOBSERVED if np.isnan(defaults).any() else NO_LINK,
        sends=np.ones(size, bool),
        receives=np.ones(size, bool),
        starts=np.searchsorted(entries, np.arange(size + 1) * size),
        partners=(entries % max(size, 1)).astype(np.int32),
        states=states,
        listed=np.nan_to_num(values, copy=False),
    )
    sample = Sample(dyads, np.arange(size), network.directed, network.group)
    if not network.directed:
        sends = receives = sends & receives
    if not (sends.all() and receives.all()):
        sample = sample.limited_to(sends, receives)
    if dyads.default_state == UNOBSERVED or (states == UNOBSERVED).any():
        sends, receives = (sample.count(LINK, side) + sample.count(NO_LINK, side) > 0 for side in (False, True))
        sample = sample.limited_to(sends, receives)
    return sample


def is_binary(sample: Sample) -> Array:
    """Which terms take only the values 0 and 1."""
    dyads, binary = sample.dyads, []
    for term, kind in enumerate(dyads.kinds):
        values = dyads.node_values[term]
        if kind == LISTED:
            values = np.append(dyads.listed[term, dyads.states != UNOBSERVED], dyads.defaults[term])
        elif kind in (ABSDIFF, SQDIFF):
            values = values - values.min(initial=np.inf)
        binary.append(kind == SAME or (kind != SUM and np.isin(values, (0, 1)).all()))
    return np.array(binary, bool)


def with_intercept(sample: Sample) -> Sample:
    dyads = sample.dyads
    extended = {name: np.insert(getattr(dyads, name), 0, 0, axis=0) for name in ("node_values", "defaults", "listed")}
    return replace(sample, dyads=dyads._replace(kinds=np.insert(dyads.kinds, 0, SAME), **extended))
