"""One group in one wave, as sparse arrays."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from netform.base.arrays import Array, marked

if TYPE_CHECKING:
    from scipy import sparse

Wave = int | float | str


def no_pairs() -> Array:
    return np.empty((0, 2), np.int32)


def no_nodes() -> Array:
    return np.empty(0, np.int32)


def pair_keys(pairs: Array, size: int) -> Array:
    """One integer for each pair, in the pairs' own order."""
    return pairs[:, 0].astype(np.int64) * size + pairs[:, 1]


def key_pairs(keys: Array, size: int) -> Array:
    """The pairs that have these keys."""
    return np.column_stack(np.divmod(keys, max(size, 1))).astype(np.int32)


def sorted_links(links: Array, size: int) -> Array:
    """Undirected links as a `Network` keeps them: each with i < j, and the rows in order."""
    keys = pair_keys(np.sort(links, axis=1), size)
    return key_pairs(np.sort(keys), size)


def pairs_among(keep: Array, pairs: Array) -> Array:
    """The pairs whose ends are both kept, with the kept nodes numbered afresh."""
    new_number = (np.cumsum(keep) - 1).astype(np.int32)
    return new_number[pairs[keep[pairs].all(axis=1)]]


@dataclass(frozen=True)
class Network:
    """Nodes are numbered 0 to size - 1 in every wave of a group.

    `links` and `unobserved` are sorted rows of (source, target), with source < target when undirected. A pair is in
    one of four states: an end is absent; unobserved (listed, or a report that it needs is from a non-respondent);
    linked; or not linked. An undirected link that one end reported while the other's report is missing is in `links`
    and also unobserved: had it not been reported, the pair would be unknown, so estimators must leave it out.

    With two modes, the first so many nodes are the `sources`, and the only pairs are arcs from those to the others.
    """

    size: int
    links: Array
    directed: bool = False
    unobserved: Array = field(default_factory=no_pairs)
    absent: Array = field(default_factory=no_nodes)
    nonrespondents: Array = field(default_factory=no_nodes)
    group: str = "all"
    wave: Wave = 0
    sources: int | None = None

    @property
    def is_target(self) -> Array:
        """For each node. With one mode, none is."""
        return np.arange(self.size) >= (self.size if self.sources is None else self.sources)

    @property
    def present(self) -> Array:
        """For each node, whether it is in the network in this wave."""
        return ~marked(self.size, self.absent)

    @property
    def responded(self) -> Array:
        """For each node, whether it is present and its own reports are known. A target makes none."""
        responded = self.present & ~marked(self.size, self.nonrespondents)
        return responded if self.sources is None else responded & ~self.is_target

    @property
    def valid_targets(self) -> Array:
        """For each node, whether a pair that ends there can be observed. An arc needs only its sender's report."""
        if self.sources is not None:
            return self.present & self.is_target
        return self.present if self.directed else self.responded

    def observed(self, pairs: Array) -> Array:
        """Whether each pair's state is known whatever that state is."""
        if not (len(self.absent) or len(self.nonrespondents) or len(self.unobserved)):
            return np.ones(len(pairs), bool)
        known = self.responded[pairs[:, 0]] & self.valid_targets[pairs[:, 1]]
        if len(self.unobserved):
            known &= ~np.isin(pair_keys(pairs, self.size), pair_keys(self.unobserved, self.size))
        return known

    def all_pairs(self) -> int:
        """Among those who are present, observed or not."""
        return replace(self, nonrespondents=no_nodes(), unobserved=no_pairs()).observed_pairs()

    def observed_pairs(self) -> int:
        if self.sources is not None:
            return int(self.responded.sum()) * int(self.valid_targets.sum()) - len(self.unobserved)
        present = self.size - len(self.absent)
        responded = present - len(self.nonrespondents)
        if self.directed:
            return responded * (present - 1) - len(self.unobserved)
        return responded * (responded - 1) // 2 - len(self.unobserved)

    def restricted(self, keep: Array) -> "Network":
        """The network among the marked nodes, numbered afresh."""
        if keep.all():
            return self
        return replace(
            self,
            size=int(keep.sum()),
            links=pairs_among(keep, self.links),
            unobserved=pairs_among(keep, self.unobserved),
            absent=np.flatnonzero(marked(self.size, self.absent)[keep]),
            nonrespondents=np.flatnonzero(marked(self.size, self.nonrespondents)[keep]),
            sources=None if self.sources is None else int(keep[: self.sources].sum()),
        )

    def adjacency(self, symmetric: bool = False) -> "sparse.csr_array":
        """The 0/1 matrix of links; with `symmetric`, an arc in either direction counts for both."""
        from scipy import sparse  # slow to import, and most steps do without it

        sources, targets = self.links.T
        row_starts = np.searchsorted(sources, np.arange(self.size + 1, dtype=sources.dtype)).astype(np.int32)
        ones = np.ones(len(self.links), np.int32)
        matrix = sparse.csr_array((ones, targets.astype(np.int32), row_starts), shape=(self.size, self.size))
        if self.directed and not symmetric:
            return matrix
        return matrix.maximum(matrix.T)


def from_matrix(matrix: Array, directed: bool = False) -> Network:
    """The network of a dense 0/1 matrix, in which NaN marks an unobserved pair."""
    off_diagonal = ~np.eye(len(matrix), dtype=bool)
    is_pair = off_diagonal if directed else np.triu(off_diagonal)
    links = np.argwhere(is_pair & (matrix == 1)).astype(np.int32)
    unobserved = np.argwhere(is_pair & np.isnan(matrix)).astype(np.int32)
    return Network(len(matrix), links, directed, unobserved)


def observed_in_both(network: Network, previous: Network) -> Network:
    """The network, less whatever was absent or unobserved in the previous one."""
    absent = np.union1d(network.absent, previous.absent)
    silent = np.setdiff1d(np.union1d(network.nonrespondents, previous.nonrespondents), absent)
    unobserved = np.unique(np.concatenate([network.unobserved, previous.unobserved]), axis=0)
    both = replace(network, absent=absent, nonrespondents=silent, unobserved=no_pairs())
    # A pair is listed only if its ends do not already say that it is unobserved.
    return replace(both, unobserved=unobserved[both.observed(unobserved)])
