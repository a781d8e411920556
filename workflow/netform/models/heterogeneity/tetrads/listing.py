"""Count and list the alternating four-cycles, one pair of links at a time."""

import numpy as np

from netform.base.compiled import in_parallel, kernel
from netform.models.heterogeneity.tetrads.streamed import Arcs, arcs_of
from netform.models.terms.dyads import LINK, NO_LINK, Dyads, Sample, fill_row, transposed
from netform.networks.network import Array


@kernel
def _visit(rows: Dyads, columns: Dyads, arcs: Arcs, directed: bool, anchors: Array, agents: Array, x: Array) -> Array:
    """Count terms, and those that share their tetrad with another. Store the terms if `agents` has room."""
    size, terms = len(rows.sends), len(rows.kinds)
    i_w, i_states = np.empty((terms, size)), np.empty(size, np.int8)
    j_w, j_states = np.empty((terms, size)), np.empty(size, np.int8)
    found = twins = 0
    for i in anchors:
        fill_row(rows, i, 0, size, i_w, i_states)
        lowest = 0 if directed else i + 1
        for ij in range(arcs.starts[i], arcs.starts[i + 1]):
            j = arcs.targets[ij]
            if j < lowest:
                continue
            fill_row(columns, j, 0, size, j_w, j_states)
            for l in range(i + 1, size):
                if j_states[l] != NO_LINK:
                    continue
                for lk in range(arcs.starts[l], arcs.starts[l + 1]):
                    k = np.uint32(arcs.targets[np.uint64(lk)])
                    is_term = (k >= lowest) & (i_states[k] == NO_LINK)
                    if len(agents) and is_term:
                        agents[found, 0], agents[found, 1], agents[found, 2], agents[found, 3] = i, j, k, l
                        for term in range(terms):
                            x[found, term] = (arcs.w[ij, term] - j_w[term, l]) + (arcs.w[lk, term] - i_w[term, k])
                    found += is_term
                    # The tetrad has a second term when its diagonals il and jk are both links or both not.
                    twins += is_term & (i_states[l] == j_states[k]) & (i_states[l] <= LINK)
    return np.array([found, twins])


def _arguments(sample: Sample) -> tuple[Dyads, Dyads, Arcs, bool]:
    dyads = sample.dyads
    return dyads, transposed(dyads) if sample.directed else dyads, arcs_of(dyads), sample.directed


def count_terms(sample: Sample, threads: int = 1) -> tuple[int, int | None]:
    """Terms, and for an undirected network the tetrads that have any."""
    arguments, no_room = _arguments(sample), (np.empty((0, 4), np.int32), np.empty((0, 0)))
    blocks = np.array_split(np.arange(sample.size), 1 + sample.size // 50)
    counts = in_parallel(lambda anchors: _visit(*arguments, anchors, *no_room), blocks, threads, "Counting tetrads")
    terms, twins = np.sum(list(counts), axis=0).tolist()
    return terms, None if sample.directed else terms - twins // 2


def list_terms(sample: Sample, count: int) -> tuple[Array, Array]:
    """Agents (i, j, k, l), numbered as in the network, and `W_ij + W_lk − W_ik − W_lj`, of each term."""
    agents, x = np.empty((count, 4), np.int32), np.empty((count, len(sample.dyads.kinds)))
    if count:
        _visit(*_arguments(sample), np.arange(sample.size), agents, x)
    return sample.nodes[agents], x
