"""Whether any simple graph has a given degree sequence (Graham 2014, section 3).

The tests' twin of both checks is networkx's `is_graphical`. It is not used here because the importance sampler makes
the first check at every link, in compiled code.
"""

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper
from netform.networks.network import sorted_links


def erdos_gallai(degrees: Array) -> bool:
    """Whether the degrees are graphical. With d_1 ≥ … ≥ d_N, they are if and only if their sum is even and

    Σ_{i≤k} d_i  ≤  k(k − 1) + Σ_{i>k} min(k, d_i)    for each k.
    """
    largest = int(degrees.max(initial=0))
    if largest == 0:
        return True
    if degrees.sum() % 2 == 1 or largest >= len(degrees):
        return False
    return satisfies_erdos_gallai(counts_at_least(degrees), largest)


def counts_at_least(degrees: Array) -> Array:
    """[r]: how many of the degrees are r or more, from r = 0 to the largest, and at least to 1."""
    counts = np.bincount(degrees, minlength=2)
    return np.cumsum(counts[::-1])[::-1].copy()


@helper
def satisfies_erdos_gallai(at_least: Array, largest: int) -> bool:
    """The inequalities of `erdos_gallai`, from `counts_at_least`, at one step each. No degree is above `largest`.

    While d_k ≥ k, the right side is Σ_{r≤k} (at_least[r] − 1). Once d_k < k, each inequality follows from the last.
    """
    slack = 0  # the right side less the left
    d_k = largest
    for k in range(1, largest + 1):
        while d_k > 0 and at_least[d_k] < k:  # d_k is the highest degree that k nodes reach
            d_k -= 1
        if d_k < k:
            break
        slack += (at_least[k] - 1) - d_k
        if slack < 0:
            return False
    return True


def havel_hakimi(degrees: Array) -> Array | None:
    """The links of one graph with these degrees, or None if there is none (the survey's Theorem 1).

    In turn, the node that needs most links takes as its partners those that need most after it. networkx has the same
    method, but breaks ties in another way, and the graph is where the chain of swaps starts.
    """
    nodes = np.argsort(degrees, kind="stable")  # [place]
    needed = degrees[nodes].astype(np.int64)  # [place]: the links still to be made, always in rising order
    links = [np.empty((0, 2), np.int64)]
    for last in reversed(range(len(nodes))):
        count = needed[last]
        if count == 0:
            break
        if count > last or needed[last - count] == 0:  # too few others need a link
            return None
        partners = _places_of_the_largest(needed[:last], count)
        needed[partners] -= 1
        links.append(np.column_stack([np.full(count, nodes[last]), nodes[partners]]))
    return sorted_links(np.concatenate(links), len(degrees))


def _places_of_the_largest(rising: Array, count: int) -> Array:
    """Among ties it takes the first ones, so the list is still in order when 1 is taken from each."""
    cutoff = rising[-count]
    first_tied = rising.searchsorted(cutoff, side="left")
    first_above = rising.searchsorted(cutoff, side="right")
    above = np.arange(first_above, len(rising))
    tied = np.arange(first_tied, first_tied + count - len(above))
    return np.concatenate([tied, above])
