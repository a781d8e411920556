"""All pairs of a network, counted by last wave's link, last wave's shared friends, and this wave's link.

Most pairs have no shared friend and no link. They are counted by subtraction, so nothing visits all N² of them.
The slow twin, with a row for each pair, is `dynamic_logit` in tests/reference/dynamic.py.
"""

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import kernel
from netform.networks.adjacency import Neighbours, lower_bound, neighbours, shared_friends
from netform.networks.network import Network, observed_in_both, pair_keys


def transition_counts(before: Network, after: Network) -> Array:
    """[D before, R before, D after]: the pairs that are observed in both waves."""
    graph = neighbours(before.size, before.links)
    both = observed_in_both(after, before)
    values_of_r = int(np.diff(graph.starts).max(initial=0)) + 2  # up to the largest degree, and at least 0 and 1

    def by_r(shared: Array) -> Array:
        return np.bincount(shared, minlength=values_of_r)

    old = before.links.compress(both.observed(before.links), axis=0)
    new = after.links.compress(both.observed(after.links), axis=0)
    was_linked = _is_among(pair_keys(new, both.size), pair_keys(old, both.size))
    r_of_new = shared_friends(graph, new)
    formed = by_r(r_of_new[~was_linked])
    kept = by_r(r_of_new[was_linked])
    dissolved = by_r(shared_friends(graph, old)) - kept

    all_pairs = _pairs_by_shared_friends(graph, both.responded, values_of_r)
    all_pairs -= by_r(shared_friends(graph, both.unobserved))
    all_pairs[0] = both.observed_pairs() - all_pairs[1:].sum()
    never_linked = all_pairs - formed - kept - dissolved
    return np.stack([np.column_stack([never_linked, formed]), np.column_stack([dissolved, kept])])


def counts_among(pairs: Array, before: Network, after: Network) -> Array:
    """The same counts, of just these pairs."""
    keys = pair_keys(pairs, before.size)
    shared = shared_friends(neighbours(before.size, before.links), pairs)
    was_linked = _is_among(keys, pair_keys(before.links, before.size))
    is_linked = _is_among(keys, pair_keys(after.links, after.size))
    counts = np.zeros((2, shared.max(initial=0) + 1, 2), np.int64)
    np.add.at(counts, (was_linked.astype(int), shared, is_linked.astype(int)), 1)
    return counts


def _is_among(keys: Array, sorted_keys: Array) -> Array:
    """`np.isin`, without sorting again."""
    no_key = -1  # for those that would come after the last
    return np.append(sorted_keys, no_key)[np.searchsorted(sorted_keys, keys)] == keys


@kernel
def _pairs_by_shared_friends(graph: Neighbours, eligible: Array, values_of_r: int) -> Array:
    """[r]: the pairs i < j of eligible agents that have r shared friends, for r from 1 on.

    For each i it walks the paths i, k, j. It leaves out those through i's best-connected friend, the *hub*: their ends
    are counted without being visited, so that a hub costs little.
    """
    starts, friends = graph
    counts = np.zeros(values_of_r, np.int64)
    eligible_before = np.zeros(len(friends) + 1, np.int64)  # [slot of `friends`]: a running count
    for slot in range(len(friends)):
        eligible_before[slot + 1] = eligible_before[slot] + eligible[friends[slot]]
    paths_to = np.zeros(len(eligible), np.int32)  # [j]: from this i, and not through the hub
    reached = np.empty(len(eligible), np.int32)  # the j that have any

    for i in range(len(eligible)):
        if not eligible[i] or starts[i] == starts[i + 1]:
            continue
        own_friends = friends[starts[i] : starts[i + 1]]
        hub = own_friends[0]
        for k in own_friends:
            if starts[k + 1] - starts[k] > starts[hub + 1] - starts[hub]:
                hub = k

        reached_count = 0
        for k in own_friends:
            if k == hub:
                continue
            for slot in range(starts[k + 1] - 1, starts[k] - 1, -1):  # from the highest j down to i
                j = friends[slot]
                if j <= i:
                    break
                if eligible[j]:
                    reached[reached_count] = j
                    reached_count += paths_to[j] == 0  # so it stays in the list only the first time
                    paths_to[j] += 1

        # Each of the hub's friends after i is taken to share the hub alone, and corrected if it was reached otherwise.
        first = lower_bound(friends, starts[hub], starts[hub + 1], i + 1)
        last = starts[hub + 1]
        counts[1] += eligible_before[last] - eligible_before[first]
        for j in reached[:reached_count]:
            slot = lower_bound(friends, first, last, j)
            if slot < last and friends[slot] == j:
                counts[1] -= 1
                counts[paths_to[j] + 1] += 1
            else:
                counts[paths_to[j]] += 1
            paths_to[j] = 0
    return counts
