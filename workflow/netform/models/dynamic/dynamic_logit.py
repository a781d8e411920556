"""The usual pooled logit on last wave's link and shared friends. It has no pair effects, and is here for comparison.

Pairs with the same regressors are counted, not listed, so it is exact without visiting all N².
"""

from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from netform.base.compiled import kernel
from netform.base.errors import NetformError
from netform.models.dynamic.settings import TERMS, Dynamic
from netform.models.fitting.newton import logit_sums, maximise
from netform.models.fitting.results import Context, Estimates, Fit, no_estimates
from netform.networks.adjacency import Neighbours, lower_bound, neighbours, shared_friends
from netform.networks.network import Array, Network, observed_in_both, pair_keys


@kernel
def _pairs_by_shared_friends(graph: Neighbours, eligible: Array, counts: Array) -> None:
    """Add to `counts[r]` the eligible pairs with r ≥ 1 shared friends."""
    starts, friends = graph
    eligible_before = np.zeros(len(friends) + 1, np.int64)
    for slot in range(len(friends)):
        eligible_before[slot + 1] = eligible_before[slot] + eligible[friends[slot]]
    shared, reached = np.zeros(len(eligible), np.int32), np.empty(len(eligible), np.int32)
    for i in range(len(eligible)):
        if not eligible[i] or starts[i] == starts[i + 1]:
            continue
        # The friends of i's best-connected friend are counted, not visited, so that a hub costs little.
        hub, found = friends[starts[i]], 0
        for k in friends[starts[i] : starts[i + 1]]:
            hub = k if starts[k + 1] - starts[k] > starts[hub + 1] - starts[hub] else hub
        for k in friends[starts[i] : starts[i + 1]]:
            for slot in range(starts[k + 1] - 1, starts[k] - 1, -1):
                j = friends[slot]
                if k == hub or j <= i:
                    break
                reached[found] = j
                found += eligible[j] and shared[j] == 0
                shared[j] += eligible[j]
        first, last = lower_bound(friends, starts[hub], starts[hub + 1], i + 1), starts[hub + 1]
        counts[1] += eligible_before[last] - eligible_before[first]
        for j in reached[:found]:
            slot = lower_bound(friends, first, last, j)
            through_hub = slot < last and friends[slot] == j
            counts[1] -= through_hub
            counts[shared[j] + through_hub] += 1
            shared[j] = 0


def transition_counts(before: Network, after: Network) -> Array:
    """Pairs observed in both waves, by [last link, shared friends, link now]."""
    graph, both = neighbours(before.size, before.links), observed_in_both(after, before)
    most = int(np.diff(graph.starts).max(initial=0)) + 2
    old, new = (links.compress(both.observed(links), axis=0) for links in (before.links, after.links))
    old_keys, new_keys = pair_keys(old, both.size), pair_keys(new, both.size)
    kept = np.append(old_keys, -1)[np.searchsorted(old_keys, new_keys)] == new_keys

    def tally(shared: Array) -> Array:
        return np.bincount(shared, minlength=most)

    counts, shared_by_new = np.zeros((2, most, 2), np.int64), shared_friends(graph, new)
    counts[0, :, 1], counts[1, :, 1] = tally(shared_by_new[~kept]), tally(shared_by_new[kept])
    counts[1, :, 0] = tally(shared_friends(graph, old)) - counts[1, :, 1]
    pairs = -tally(shared_friends(graph, both.unobserved))
    _pairs_by_shared_friends(graph, both.responded, pairs)
    pairs[0] = both.observed_pairs() - pairs[1:].sum()
    counts[0, :, 0] = pairs - counts.sum(axis=(0, 2))
    return counts


def dynamic_logit(transitions: Iterable[Sequence[Network]]) -> tuple[Estimates, dict[str, int]]:
    cells, weights = [], []
    for before, after in transitions:
        counts = transition_counts(before, after)
        cells.append(np.argwhere(counts))
        weights.append(counts[counts > 0])
    last_link, shared, link = np.concatenate(cells).T
    count, terms = np.concatenate(weights).astype(float), ("intercept", *TERMS)
    sample = {"transitions": len(cells), "dyad_waves": int(count.sum()), "links": int(count @ link)}
    if len(count) == 0:
        return no_estimates(terms, "no pair is observed in two consecutive waves"), sample
    rows = np.column_stack([np.ones(len(link)), last_link, shared]) * (2 * link[:, None] - 1)
    by_outcome = np.bincount(2 * last_link + link, count, 4).reshape(2, 2) + 0.5
    start = np.append(np.diff(np.log(by_outcome[:, 1] / by_outcome[:, 0]), prepend=0), 0)
    optimum = maximise(partial(logit_sums, rows, count), start, sample["links"])
    return optimum.estimates(terms, optimum.inverse_information, "its regressor is zero for every pair"), sample


def estimate(settings: Dynamic, context: Context) -> Fit:
    if next(context.panel.windows(2), None) is None:
        raise NetformError("dynamic_logit needs a group observed in two consecutive waves.")
    warning = "Without pair effects, lasting homophily is mistaken for state dependence and transitivity."
    return Fit(*dynamic_logit(context.panel.windows(2)), {"standard_errors": "inverse information"}, [warning])
