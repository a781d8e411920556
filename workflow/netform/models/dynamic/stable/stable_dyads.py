"""Stable dyads (Graham 2016, Appendix B, equation 30), in time linear in the links.

Over waves 0 to 3, the dyad ij is stable when

    (a) its link changes from wave 1 to wave 2;
    (b) every other link of i and of j is the same in waves 1, 2 and 3; and
    (c) no other friend of i or of j has a link that changes from wave 1 to wave 2.

The paper's Definition 1 is weaker than (b), and is not enough for its theorem; Appendix B has the rule above.
By (a) and (b), an agent is in at most one stable dyad. So the search keeps one candidate `partner` for each agent, and
rules partners out. The slow twin is `stable_dyads` in tests/reference/dynamic.py.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import kernel
from netform.networks.network import Network

WINDOW = 4  # waves
_NOBODY = -1
_PAST_THE_END = np.iinfo(np.int64).max  # sorts after the key of any pair


@dataclass(frozen=True)
class Funnel:
    """From the links that changed to the stable dyads that can be used."""

    links_changed: int  # (a)
    stable_as_recorded: int  # (a), (b) and (c), taking every pair without a recorded link as not linked
    with_an_absent_end: int  # of those, left out because i or j is missing from a wave
    with_unobserved_links: int  # of the rest, left out because a link that they rest on was not observed


@dataclass(frozen=True)
class StableDyads:
    pairs: Array  # [dyad, 2]: (i, j), with i < j
    outcome: Array  # [dyad]: D_ij2
    x: Array  # [dyad, 2]: (D_ij3 − D_ij0, R_ij1 − R_ij0), where R counts shared friends
    funnel: Funnel


def stable_dyads(window: Sequence[Network]) -> StableDyads:
    """Of four consecutive waves of one undirected network."""
    size = window[0].size
    links_0, links_1, links_2, links_3 = (network.links for network in window)

    changed_pairs, linked_in_2 = _changes(size, links_1, links_2)  # (a)
    partner, has_changed = _only_partners(size, changed_pairs)  # (b), from wave 1 to 2
    later_changes, _ = _changes(size, links_2, links_3)
    _rule_out_other_changes(partner, later_changes)  # (b), from wave 2 to 3
    _rule_out_changing_friends(partner, has_changed, links_1)  # (c)
    i, j = changed_pairs.T
    is_stable = (partner[i] == j) & (partner[j] == i)
    pairs = changed_pairs[is_stable]
    outcome = linked_in_2[is_stable]

    is_present = _always_present(window, pairs)
    is_usable = is_present & _rests_on_observed_links(window, pairs)
    funnel = Funnel(
        links_changed=len(changed_pairs),
        stable_as_recorded=len(pairs),
        with_an_absent_end=int((~is_present).sum()),
        with_unobserved_links=int((is_present & ~is_usable).sum()),
    )
    pairs = pairs[is_usable]

    d_0, r_0 = _link_and_shared_friends(size, pairs, links_0)
    _, r_1 = _link_and_shared_friends(size, pairs, links_1)
    d_3, _ = _link_and_shared_friends(size, pairs, links_3)
    return StableDyads(pairs, outcome[is_usable], np.column_stack([d_3 - d_0, r_1 - r_0]), funnel)


def with_interactions(x: Array, traits: Array) -> Array:
    """x, and then x times each column of `traits[dyad, trait]`."""
    return np.hstack([x, *(x * trait[:, None] + 0.0 for trait in traits.T)])  # adding 0 takes the sign off −0


@kernel
def _changes(size: int, before: Array, after: Array) -> tuple[Array, Array]:
    """The pairs that are in just one of two lists of links, and for each, 1 if that is the later list.

    Both lists are sorted by the key i·size + j, so they are walked side by side.
    """
    pairs = np.empty((len(before) + len(after), 2), np.int32)
    is_new = np.empty(len(pairs), np.int32)
    count = 0
    old = new = 0  # the next row of each list
    while old < len(before) or new < len(after):
        old_key = before[old, 0] * size + before[old, 1] if old < len(before) else _PAST_THE_END
        new_key = after[new, 0] * size + after[new, 1] if new < len(after) else _PAST_THE_END
        if old_key == new_key:  # kept
            old += 1
            new += 1
        elif old_key < new_key:  # dissolved
            pairs[count, 0], pairs[count, 1] = before[old, 0], before[old, 1]
            is_new[count] = 0
            count += 1
            old += 1
        else:  # formed
            pairs[count, 0], pairs[count, 1] = after[new, 0], after[new, 1]
            is_new[count] = 1
            count += 1
            new += 1
    return pairs[:count], is_new[:count]


@kernel
def _only_partners(size: int, changed_pairs: Array) -> tuple[Array, Array]:
    """For each agent: the other end of their changed link if they have exactly one, and whether they have any."""
    partner = np.full(size, _NOBODY, np.int32)
    has_changed = np.zeros(size, np.bool_)
    for row in range(len(changed_pairs)):
        i, j = changed_pairs[row, 0], changed_pairs[row, 1]
        for agent, other in ((i, j), (j, i)):
            partner[agent] = _NOBODY if has_changed[agent] else other
            has_changed[agent] = True
    return partner, has_changed


@kernel
def _rule_out_other_changes(partner: Array, changed_pairs: Array) -> None:
    """An agent whose link to anyone but their partner changes is left with no partner."""
    for row in range(len(changed_pairs)):
        i, j = changed_pairs[row, 0], changed_pairs[row, 1]
        for agent, other in ((i, j), (j, i)):
            if partner[agent] != other:
                partner[agent] = _NOBODY


@kernel
def _rule_out_changing_friends(partner: Array, has_changed: Array, links: Array) -> None:
    """An agent is left with no partner if any friend but that partner has a changed link.

    One wave's links are enough: by (b), those who still have a partner have the same other friends in all three.
    """
    for row in range(len(links)):
        i, j = links[row, 0], links[row, 1]
        if has_changed[i] and has_changed[j]:  # otherwise one has no partner to lose, and gives the other no cause
            for agent, friend in ((i, j), (j, i)):
                if partner[agent] != friend:
                    partner[agent] = _NOBODY


@kernel
def _link_and_shared_friends(size: int, pairs: Array, links: Array) -> tuple[Array, Array]:
    """D_ij and R_ij of pairs that have no agent in common, in one pass over a wave's links."""
    is_in_a_pair = np.zeros(size, np.bool_)
    pair_of = np.empty(size, np.int32)
    for pair in range(len(pairs)):
        for agent in (pairs[pair, 0], pairs[pair, 1]):
            is_in_a_pair[agent] = True
            pair_of[agent] = pair
    linked = np.zeros(len(pairs), np.int32)
    shared = np.zeros(len(pairs), np.int32)
    met = set()  # a key for each pair and each friend of one of its ends
    for row in range(len(links)):
        i, j = links[row, 0], links[row, 1]
        for agent, friend in ((i, j), (j, i)):
            if not is_in_a_pair[agent]:
                continue
            pair = pair_of[agent]
            key = pair * size + friend
            if is_in_a_pair[friend] and pair_of[friend] == pair:
                linked[pair] = 1
            elif key in met:  # so the pair's other end has this friend too
                shared[pair] += 1
            else:
                met.add(key)
    return linked, shared


def _always_present(window: Sequence[Network], pairs: Array) -> Array:
    """For each pair, whether both its ends are in all four waves."""
    is_present = np.ones(len(pairs), bool)
    for network in window:
        if len(network.absent):
            is_present &= network.present[pairs].all(axis=1)
    return is_present


def _rests_on_observed_links(window: Sequence[Network], pairs: Array) -> Array:
    """For each pair, whether every link that (a) to (c) and its x depend on was observed.

    Those are all the pairs of its ends in all four waves, and all the pairs of their friends in waves 1 and 2.
    """
    if not any(len(network.unobserved) or len(network.nonrespondents) for network in window):
        return np.ones(len(pairs), bool)
    complete_0, complete_1, complete_2, complete_3 = (_has_every_pair_observed(network) for network in window)
    can_be_an_end = complete_0 & complete_1 & complete_2 & complete_3
    can_be_a_friend = complete_1 & complete_2
    i, j = window[1].links.T
    can_be_an_end[i[~can_be_a_friend[j]]] = False
    can_be_an_end[j[~can_be_a_friend[i]]] = False
    return can_be_an_end[pairs[:, 0]] & can_be_an_end[pairs[:, 1]]


def _has_every_pair_observed(network: Network) -> Array:
    """For each agent, among their pairs with those present. A non-respondent leaves a gap in everybody's."""
    if len(network.nonrespondents):
        return np.zeros(network.size, bool)
    complete = np.ones(network.size, bool)
    complete[network.unobserved.ravel()] = False
    return complete
