"""The mean of each covariate W among linked and among unlinked pairs: in one wave, over all groups.

Sums over all pairs come from sorted values and from counts, so nothing here is of size N². This table is not in the
survey. The slow twin is `all_pairs` in tests/reference/descriptives.py.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.descriptives.attributes import as_numbers
from netform.descriptives.mixing import Mixing
from netform.descriptives.observed_pairs import ObservedPairs
from netform.descriptives.summary import ratio
from netform.networks.catalogue import MODES
from netform.networks.network import Network, pair_keys
from netform.networks.panel import Panel


@dataclass(frozen=True)
class _Sum:
    """Of W, over some pairs at which it is known."""

    pairs: int = 0
    total: float = 0.0

    def __add__(self, other: "_Sum") -> "_Sum":
        return _Sum(self.pairs + other.pairs, self.total + other.total)

    def __sub__(self, other: "_Sum") -> "_Sum":
        return _Sum(self.pairs - other.pairs, self.total - other.total)

    def halved(self) -> "_Sum":
        return _Sum(self.pairs // 2, self.total / 2)

    def mean(self) -> float:
        return ratio(self.total, self.pairs)


@dataclass(frozen=True)
class _Sums:
    linked: _Sum
    observed: _Sum  # linked or not


def pair_means(
    panel: Panel, period: int, groups: Sequence[ObservedPairs], attributes: pd.DataFrame, mixing: Mapping[str, Mixing]
) -> pd.DataFrame:
    only_of = panel.catalogue.only_of if panel.two_mode else {}
    by_term = _attribute_terms(groups, attributes.drop(columns=list(only_of)), mixing)
    if panel.two_mode:
        by_term = _terms_of_one_end(groups, attributes, only_of) | by_term
    if not panel.directed:  # each pair was counted as ij and as ji
        by_term = {term: _Sums(sums.linked.halved(), sums.observed.halved()) for term, sums in by_term.items()}
    by_term |= _dyad_terms(panel, period)

    rows = []
    for term, sums in by_term.items():
        unlinked = sums.observed - sums.linked
        rows.append((term, sums.linked.mean(), unlinked.mean(), sums.linked.pairs, unlinked.pairs))
    return pd.DataFrame(rows, columns=["term", "linked_mean", "unlinked_mean", "linked_pairs", "unlinked_pairs"])


def _attribute_terms(
    groups: Sequence[ObservedPairs], attributes: pd.DataFrame, mixing: Mapping[str, Mixing]
) -> dict[str, _Sums]:
    """Over ordered pairs."""
    by_term = {}
    for name, column in attributes.items():
        if pd.api.types.is_numeric_dtype(column):
            by_term[f"absdiff({name})"] = _absdiff_sums(groups, column.to_numpy(float, na_value=np.nan))
        if name in mixing:
            by_term[f"same({name})"] = _same_sums(mixing[str(name)])
    return by_term


def _terms_of_one_end(
    groups: Sequence[ObservedPairs], attributes: pd.DataFrame, only_of: Mapping[str, str]
) -> dict[str, _Sums]:
    """With two modes: ego(x) for each trait of the sources, and alter(x) for each of the targets."""
    by_term = {}
    for end, (function, mode) in enumerate(zip(("ego", "alter"), MODES, strict=True)):
        for name, column in attributes.items():
            if only_of.get(str(name), mode) != mode:
                continue
            for level, values in as_numbers(column).items():
                term = f"{function}({name})" if level is None else f"{function}({name})[{level}]"
                by_term[term] = _sums_at_one_end(groups, values, end)
    return by_term


def _sums_at_one_end(groups: Sequence[ObservedPairs], values: Array, end: int) -> _Sums:
    linked = observed = _Sum()
    for group in groups:
        x = values[group.rows]
        own, others = (group.is_receiver, group.is_sender) if end else (group.is_sender, group.is_receiver)
        once, partners = _sum_with_default(x[own], 0, np.nan), int(others.sum())
        observed += _Sum(once.pairs * partners, once.total * partners)
        observed -= _sum_with_default(x[group.unobserved[:, end]], 0, np.nan)
        linked += _sum_with_default(x[group.links[:, end]], 0, np.nan)
    return _Sums(linked, observed)


def _same_sums(mixing: Mixing) -> _Sums:
    """W_ij = 1(x_i = x_j), so its total is that of the mixing table's diagonal."""
    return _Sums(
        linked=_Sum(int(mixing.links.sum()), float(mixing.links.trace())),
        observed=_Sum(int(mixing.pairs.sum()), float(mixing.pairs.trace())),
    )


def _absdiff_sums(groups: Sequence[ObservedPairs], values: Array) -> _Sums:
    """W_ij = |x_i − x_j|."""
    linked = observed = _Sum()
    for group in groups:
        x = values[group.rows]
        is_known = np.isfinite(x)
        every_pair = _absdiff_between(x[group.is_sender & is_known], x[group.is_receiver & is_known])
        every_pair -= _Sum(pairs=int((group.is_sender & group.is_receiver & is_known).sum()))  # a node with itself
        observed += every_pair - _absdiff_among(group.unobserved, x, is_known)
        linked += _absdiff_among(group.links, x, is_known)
    return _Sums(linked, observed)


def _absdiff_between(senders: Array, receivers: Array) -> _Sum:
    """Over every sender and every receiver, from their values of x.

    If b of the n receivers are below x_i, and their values sum to S_b out of S_n, then
    Σ_j |x_i − x_j| = (b·x_i − S_b) + (S_n − S_b − (n − b)·x_i) = (2b − n)·x_i + S_n − 2·S_b.
    """
    receivers = np.sort(receivers)
    n = len(receivers)
    sum_of_first = np.append(0, np.cumsum(receivers))
    below = np.searchsorted(receivers, senders)
    by_sender = (2 * below - n) * senders + sum_of_first[n] - 2 * sum_of_first[below]
    return _Sum(len(senders) * n, by_sender.sum())


def _absdiff_among(pairs: Array, x: Array, is_known: Array) -> _Sum:
    i, j = pairs[is_known[pairs].all(axis=1)].T
    return _Sum(len(i), np.abs(x[i] - x[j]).sum())


def _dyad_terms(panel: Panel, period: int) -> dict[str, _Sums]:
    """The columns of the dataset's table of pairs."""
    covariates = panel.dyads.drop(columns=["wave", "source", "target"], errors="ignore")
    if not len(covariates.columns):
        return {}
    listings = [_listing_of(panel, network, period) for network in panel.networks(period)]
    by_term = {}
    for name, column in covariates.items():
        default = panel.dyad_defaults.get(str(name), np.nan)
        for level, values in as_numbers(column).items():
            term = str(name) if level is None else f"{name}[{level}]"
            by_term[term] = _listed_sums(listings, values, default)
    return by_term


@dataclass(frozen=True)
class _Listing:
    """Where one network's observed pairs are in the table of pairs."""

    linked_rows: Array
    observed_rows: Array
    links_without_a_row: int
    pairs_without_a_row: int


def _listing_of(panel: Panel, network: Network, period: int) -> _Listing:
    pairs = panel.pairs("dyads", network.group, period)
    rows = panel.rows("dyads", network.group, period).index.to_numpy()
    is_observed = network.observed(pairs)
    is_linked = np.isin(pair_keys(pairs, network.size), pair_keys(network.links, network.size))
    linked_rows = rows[is_observed & is_linked]
    observed_rows = rows[is_observed]
    observed_links = int(network.observed(network.links).sum())
    return _Listing(
        linked_rows=linked_rows,
        observed_rows=observed_rows,
        links_without_a_row=observed_links - len(linked_rows),
        pairs_without_a_row=network.observed_pairs() - len(observed_rows),
    )


def _listed_sums(listings: Sequence[_Listing], values: Array, default: float) -> _Sums:
    """W is `values[row]`, or the default for a pair that has no row."""
    linked = observed = _Sum()
    for listing in listings:
        linked += _sum_with_default(values[listing.linked_rows], listing.links_without_a_row, default)
        observed += _sum_with_default(values[listing.observed_rows], listing.pairs_without_a_row, default)
    return _Sums(linked, observed)


def _sum_with_default(listed: Array, unlisted: int, default: float) -> _Sum:
    known = listed[np.isfinite(listed)]
    if np.isnan(default):
        return _Sum(len(known), known.sum())
    return _Sum(len(known) + unlisted, known.sum() + unlisted * default)
