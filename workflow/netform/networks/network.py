"""One group in one wave, as sparse arrays."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from scipy import sparse

Array = np.ndarray[Any, np.dtype[Any]]
Wave = int | float | str


def no_pairs() -> Array:
    return np.empty((0, 2), np.int32)


def distinct(values: Array) -> Array:
    """Sorted distinct values; several times faster than `np.unique` on millions of integers."""
    values = np.sort(values)
    return values[np.append(True, values[1:] != values[:-1])] if len(values) else values


def pair_keys(pairs: Array, size: int) -> Array:
    """One integer for each pair, in the pairs' own order."""
    return pairs[:, 0].astype(np.int64) * size + pairs[:, 1]


def key_pairs(keys: Array, size: int) -> Array:
    return np.column_stack(np.divmod(keys, max(size, 1))).astype(np.int32)


@dataclass(frozen=True)
class Network:
    """Nodes are numbered 0 to size - 1 in every wave of a group.

    `links` and `unobserved` are sorted rows of (source, target), with source < target when undirected. A pair is in
    one of four states: an end is absent; unobserved (listed, or a report that it needs is from a non-respondent);
    linked; or not linked. An undirected link that one end reported while the other's report is missing is in `links`
    and also unobserved: had it not been reported, the pair would be unknown, so estimators must leave it out.
    """

    size: int
    links: Array
    directed: bool = False
    unobserved: Array = field(default_factory=no_pairs)
    absent: Array = field(default_factory=lambda: np.empty(0, np.int32))
    nonrespondents: Array = field(default_factory=lambda: np.empty(0, np.int32))
    group: str = "all"
    wave: Wave = 0

    @property
    def present(self) -> Array:
        return self._all_but(self.absent)

    @property
    def responded(self) -> Array:
        return self.present & self._all_but(self.nonrespondents)

    def _all_but(self, nodes: Array) -> Array:
        mask = np.ones(self.size, bool)
        mask[nodes] = False
        return mask

    def observed(self, pairs: Array) -> Array:
        """Whether each pair's state is known whatever that state is."""
        if not (len(self.absent) or len(self.nonrespondents) or len(self.unobserved)):
            return np.ones(len(pairs), bool)
        responded = self.responded
        known = responded[pairs[:, 0]] & (self.present if self.directed else responded)[pairs[:, 1]]
        if len(self.unobserved):
            known &= ~np.isin(pair_keys(pairs, self.size), pair_keys(self.unobserved, self.size))
        return known

    def observed_pairs(self) -> int:
        present = self.size - len(self.absent)
        responded = present - len(self.nonrespondents)
        pairs = responded * (present - 1) if self.directed else responded * (responded - 1) // 2
        return pairs - len(self.unobserved)

    def restricted(self, keep: Array) -> "Network":
        """The network among the marked nodes, numbered afresh."""
        if keep.all():
            return self
        number = (np.cumsum(keep) - 1).astype(np.int32)
        links, unobserved = (number[pairs[keep[pairs].all(axis=1)]] for pairs in (self.links, self.unobserved))
        absent, silent = (number[nodes[keep[nodes]]] for nodes in (self.absent, self.nonrespondents))
        return replace(
            self, size=int(keep.sum()), links=links, unobserved=unobserved, absent=absent, nonrespondents=silent
        )

    def adjacency(self, symmetric: bool = False) -> "sparse.csr_array":
        """The 0/1 matrix of links; with `symmetric`, an arc in either direction counts for both."""
        from scipy import sparse  # slow to import, and most steps do without it

        starts = np.searchsorted(self.links[:, 0], np.arange(self.size + 1, dtype=self.links.dtype)).astype(np.int32)
        entries = (np.ones(len(self.links), np.int32), self.links[:, 1].astype(np.int32), starts)
        matrix = sparse.csr_array(entries, shape=(self.size, self.size))
        return matrix if self.directed and not symmetric else matrix.maximum(matrix.T)


def from_matrix(matrix: Array, directed: bool = False) -> Network:
    """The network of a dense 0/1 matrix, in which NaN marks an unobserved pair."""
    in_use = ~np.eye(len(matrix), dtype=bool) if directed else ~np.tri(len(matrix), dtype=bool)
    links, unobserved = (np.argwhere(cells & in_use).astype(np.int32) for cells in (matrix == 1, np.isnan(matrix)))
    return Network(len(matrix), links, directed, unobserved)


def observed_in_both(network: Network, previous: Network) -> Network:
    """The network, less whatever was absent or unobserved in the previous one."""
    absent = np.union1d(network.absent, previous.absent)
    silent = np.setdiff1d(np.union1d(network.nonrespondents, previous.nonrespondents), absent)
    unobserved = np.unique(np.concatenate([network.unobserved, previous.unobserved]), axis=0)
    both = replace(network, absent=absent, nonrespondents=silent, unobserved=no_pairs())
    return replace(both, unobserved=unobserved[both.observed(unobserved)])
