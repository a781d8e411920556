"""The part of one network that an estimator uses: the pairs whose state and covariates are all observed."""

import math
from dataclasses import dataclass, replace

import numpy as np

from netform.base.arrays import Array, distinct
from netform.models.terms.dyads import (
    ABSDIFF,
    ALTER,
    ANOTHER_TERM,
    DISTANCE,
    EGO,
    KIND,
    LINK,
    LISTED,
    LOG_DISTANCE,
    NO_LINK,
    ROW,
    SAME,
    SQDIFF,
    SUM,
    TERM,
    UNOBSERVED,
    Dyads,
    at_pairs,
    entry_sources,
    with_entries_moved,
)
from netform.networks.network import Network, Wave, no_pairs, pair_keys


@dataclass(frozen=True)
class Column:
    """One regressor in one network. NaN is missing."""

    kind: int  # one of those in `dyads`
    values: Array  # for each node; for each of `pairs` if the kind is LISTED; [axis, node] for a distance
    pairs: Array | None = None
    default: float = np.nan  # for the pairs that are not listed
    is_reciprocity: bool = False  # whether it is D_ji, which is an outcome too
    times: tuple["Column", ...] = ()  # the other factors of an interaction
    times_reverse_link: bool = False  # whether D_ji is one more

    @property
    def factors(self) -> list["Column"]:
        return [replace(self, times=()), *self.times] if self.times else [self]


def product_of(columns: list[Column]) -> Column:
    first, *others = (factor for column in columns for factor in column.factors)
    return replace(first, times=tuple(others))


@dataclass(frozen=True)
class Sample:
    dyads: Dyads
    nodes: Array  # each row's number in the network
    directed: bool
    group: str = "all"
    reciprocity: int | None = None  # the number of the term that is D_ji
    wave: Wave = 0
    two_mode: bool = False  # it is then directed; its first nodes only send, and the others only receive

    @property
    def sources(self) -> int:
        """How many, if it has two modes."""
        return int(self.dyads.sends.sum())

    @property
    def times_reciprocity(self) -> list[int]:
        """The terms that are D_ji times something else."""
        further = self.dyads.further
        return further[further[:, KIND] == ANOTHER_TERM, TERM].tolist()

    @property
    def size(self) -> int:
        return len(self.nodes)

    def count(self, state: int, by_receiver: bool = False) -> Array:
        """How many of each node's pairs are a LINK, or are observed as NO_LINK."""
        dyads = self.dyads
        if by_receiver:
            ends, takes_part, partners = dyads.partners, dyads.receives, dyads.sends
        else:
            ends, takes_part, partners = entry_sources(dyads), dyads.sends, dyads.receives
        counts = np.bincount(ends[dyads.states == state], minlength=self.size)
        if state == dyads.default_state:
            all_pairs = np.where(takes_part, partners.sum() - partners, 0)  # with anyone but the node itself
            counts += all_pairs - np.bincount(ends, minlength=self.size)  # those that are not entries
        return counts

    def total(self, state: int) -> int:
        """How many pairs are a LINK, or are observed as NO_LINK."""
        ordered_pairs = int(self.count(state).sum())
        return ordered_pairs if self.directed else ordered_pairs // 2

    def observed_pairs(self) -> int:
        return self.total(LINK) + self.total(NO_LINK)

    def select(self, rows: Array) -> "Sample":
        """These nodes, in this order."""
        dyads = self.dyads
        new_number = np.full(self.size, -1)
        new_number[rows] = np.arange(len(rows))
        sources = entry_sources(dyads)
        can_send = (new_number >= 0) & dyads.sends
        can_receive = (new_number >= 0) & dyads.receives
        kept = np.flatnonzero(can_send[sources] & can_receive[dyads.partners])
        chosen = dyads._replace(
            node_values=np.ascontiguousarray(dyads.node_values[:, rows]),
            sends=dyads.sends[rows],
            receives=dyads.receives[rows],
        )
        chosen = with_entries_moved(chosen, new_number[sources], new_number[dyads.partners], kept)
        return replace(self, dyads=chosen, nodes=self.nodes[rows])

    def limited_to(self, sends: Array, receives: Array) -> "Sample":
        """Without the other nodes' rows and columns; nodes left with neither go."""
        dyads = self.dyads._replace(sends=self.dyads.sends & sends, receives=self.dyads.receives & receives)
        return replace(self, dyads=dyads).select(np.flatnonzero(dyads.sends | dyads.receives))


def sample_of(network: Network, columns: list[Column], only: Column | None = None) -> Sample:
    """A pair is unobserved if a covariate, or `only`, is missing for it. A node with no observed pair is left out."""
    dyads = _all_dyads(network, columns, only)
    nodes = np.arange(network.size)
    two_mode = network.sources is not None
    sample = Sample(dyads, nodes, network.directed, network.group, _reciprocity_among(columns), network.wave, two_mode)
    sends, receives = _usable_nodes(network, columns)
    if not (sends.all() and receives.all()):
        sample = sample.limited_to(sends, receives)
    lacks_a_mode = two_mode and not (sends.any() and receives.any())
    if lacks_a_mode or dyads.default_state == UNOBSERVED or (dyads.states == UNOBSERVED).any():
        sent = sample.count(LINK) + sample.count(NO_LINK)
        received = sample.count(LINK, by_receiver=True) + sample.count(NO_LINK, by_receiver=True)
        sample = sample.limited_to(sent > 0, received > 0)
    return sample


class PairValues:
    """One column's values at any pairs of a network, whether or not their links were observed."""

    def __init__(self, column: Column, network: Network) -> None:
        blank = Network(network.size, no_pairs(), network.directed)
        self._sends, self._receives = _usable_nodes(blank, [column])
        self._dyads = _all_dyads(blank, [column])

    def at(self, pairs: Array) -> Array:
        values = at_pairs(self._dyads, np.ascontiguousarray(pairs, np.int32))
        return np.where(self._sends[pairs[:, 0]] & self._receives[pairs[:, 1]], values, np.nan)


def _reciprocity_among(columns: list[Column]) -> int | None:
    return next((term for term, column in enumerate(columns) if column.is_reciprocity), None)


def _usable_nodes(network: Network, columns: list[Column]) -> tuple[Array, Array]:
    """Which nodes can be the sender of an observed pair, and which its receiver, given their reports and attributes."""
    sends = network.responded
    receives = network.valid_targets
    for factor in [factor for column in columns for factor in column.factors if factor.kind != LISTED]:
        is_known = ~np.isnan(np.atleast_2d(factor.values)).any(axis=0)
        if factor.kind != ALTER:
            sends = sends & is_known
        if factor.kind != EGO:
            receives = receives & is_known
    if network.directed:
        return sends, receives
    return sends & receives, sends & receives


class _Entries:
    """The pairs that are in any of several lists, as sorted keys, and where each list's pairs are among them."""

    def __init__(self, network: Network, lists: list[Array]) -> None:
        keys = {}
        for pairs in lists:
            if id(pairs) not in keys:  # the columns of a dyad table share one long list, which is searched once
                directions = [pairs] if network.directed else [pairs, pairs[:, ::-1]]
                keys[id(pairs)] = np.stack([pair_keys(each, network.size) for each in directions])
        self.keys = distinct(np.concatenate([own.ravel() for own in keys.values()]))
        self._places = {identity: _places_among(self.keys, own) for identity, own in keys.items()}

    def places_of(self, pairs: Array) -> Array:
        """[direction, pair]: the entry of each pair in one of the lists."""
        return self._places[id(pairs)]

    def values_of(self, column: Column) -> Array:
        """[entry], for a column whose pairs are one of the lists."""
        assert column.pairs is not None
        values = np.full(len(self.keys), column.default)
        values[self.places_of(column.pairs)] = column.values
        return values


def _places_among(keys: Array, wanted: Array) -> Array:
    """`np.searchsorted`. Among millions, it is several times quicker if what it looks for is in order too."""
    order = np.argsort(wanted, axis=None)
    places = np.empty(wanted.size, np.int64)
    places[order] = np.searchsorted(keys, wanted.ravel()[order])
    return places.reshape(wanted.shape)


def _all_dyads(network: Network, columns: list[Column], only: Column | None = None) -> Dyads:
    """Every pair of the network, as though all its nodes were usable."""
    size = network.size
    listed_pairs = [factor.pairs for column in columns for factor in column.factors if factor.pairs is not None]
    of_only = [] if only is None or only.pairs is None else [only.pairs]
    entries = _Entries(network, [network.links, network.unobserved, *listed_pairs, *of_only])
    states = np.full(len(entries.keys), NO_LINK, np.int8)
    states[entries.places_of(network.links)] = LINK
    states[entries.places_of(network.unobserved)] = UNOBSERVED

    # A term's listed factors are multiplied here, once and for all.
    listed = np.zeros((len(columns), len(states) if listed_pairs else 0))
    defaults = np.zeros(len(columns))
    for term, column in enumerate(columns):
        if own := [factor for factor in column.factors if factor.kind == LISTED]:
            defaults[term] = math.prod(factor.default for factor in own)
            listed[term] = math.prod(entries.values_of(factor) for factor in own)
            states[np.isnan(listed[term])] = UNOBSERVED
    default_is_missing = np.isnan(defaults).any()
    if only:
        states[np.isnan(entries.values_of(only))] = UNOBSERVED
        default_is_missing |= np.isnan(only.default)

    # A missing value becomes zero. Kernels multiply it by a weight of zero, which NaN would survive.
    kinds, node_values, further = _factors_of_nodes(columns, size)
    return Dyads(
        kinds=kinds,
        node_values=np.nan_to_num(node_values, copy=False),
        defaults=np.nan_to_num(defaults),
        default_state=UNOBSERVED if default_is_missing else NO_LINK,
        sends=np.ones(size, bool),
        receives=np.ones(size, bool),
        starts=np.searchsorted(entries.keys, np.arange(size + 1) * size),
        partners=(entries.keys % max(size, 1)).astype(np.int32),
        states=states,
        listed=np.nan_to_num(listed, copy=False),
        further=further,
    )


def _factors_of_nodes(columns: list[Column], size: int) -> tuple[Array, Array, Array]:
    """The `kinds`, `node_values` and `further` of `Dyads`."""
    kinds = np.full(len(columns), SAME, np.int8)  # of a row of zeros, which is 1 for every pair
    rows = list(np.zeros((len(columns), size)))
    further: list[tuple[int, int, int | None]] = []
    for term, column in enumerate(columns):
        of_nodes = [factor for factor in column.factors if factor.kind != LISTED]
        if len(of_nodes) < len(column.factors):
            kinds[term] = LISTED
        elif of_nodes[0].kind not in (DISTANCE, LOG_DISTANCE):
            first = of_nodes.pop(0)
            kinds[term], rows[term] = first.kind, first.values
        for factor in of_nodes:
            further.append((term, factor.kind, len(rows)))
            rows += list(np.atleast_2d(factor.values))
        if column.times_reverse_link:
            further.append((term, ANOTHER_TERM, _reciprocity_among(columns)))
    return kinds, np.array(rows, float).reshape(len(rows), size), np.array(further, np.int64).reshape(-1, 3)


def is_binary(sample: Sample) -> Array:
    """Which terms take only the values 0 and 1, because all their factors do."""
    dyads = sample.dyads
    binary = np.array([_is_binary(dyads, kind, term) for term, kind in enumerate(dyads.kinds)], bool)
    for term, kind, row in dyads.further:
        binary[term] &= _is_binary(dyads, kind, row)
    return binary


def _is_binary(dyads: Dyads, kind: int, row: int) -> bool:
    if kind in (SAME, ANOTHER_TERM):
        return True
    if kind in (SUM, DISTANCE, LOG_DISTANCE):
        return False
    values = dyads.node_values[row]
    if kind == LISTED:
        values = np.append(dyads.listed[row, dyads.states != UNOBSERVED], dyads.defaults[row])
    elif kind in (ABSDIFF, SQDIFF):
        values = values - values.min(initial=np.inf)
    return bool(np.isin(values, (0, 1)).all())


def with_intercept(sample: Sample) -> Sample:
    """With a first term that is 1 for every pair: `same` of a column of zeros."""
    dyads = sample.dyads
    further = dyads.further.copy()
    further[:, [TERM, ROW]] += 1
    extended = dyads._replace(
        further=further,
        kinds=np.insert(dyads.kinds, 0, SAME),
        node_values=np.insert(dyads.node_values, 0, 0, axis=0),
        defaults=np.insert(dyads.defaults, 0, 0),
        listed=np.insert(dyads.listed, 0, 0, axis=0),
    )
    reciprocity = None if sample.reciprocity is None else sample.reciprocity + 1
    return replace(sample, dyads=extended, reciprocity=reciprocity)
