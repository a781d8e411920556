"""The usual pooled logit: Pr(D_ijt = 1) = Λ(α + β·D_ij,t−1 + γ·R_ij,t−1), over all pairs and consecutive waves.

It is Graham's (2016) equation 2 with one effect α for all pairs, and is here for comparison. Pairs with the same
regressors and outcome make one weighted row. The slow twin is `dynamic_logit` in tests/reference/dynamic.py.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from netform.base.arrays import Array
from netform.base.errors import NetformError
from netform.models.dynamic.settings import TERMS, DynamicLogit
from netform.models.dynamic.transitions import counts_among, transition_counts
from netform.models.fitting.clusters import Clustering, clustering_of
from netform.models.fitting.estimates import Estimates, no_estimates
from netform.models.fitting.jackknife import jackknife, with_clusters
from netform.models.fitting.logit import log_likelihood, logit_sums, sums_by_group
from netform.models.fitting.newton import maximise
from netform.models.fitting.results import Context, Fit
from netform.models.terms.conditions import NotSelected
from netform.models.terms.subsample import Subsample
from netform.networks.network import Network, no_pairs, observed_in_both
from netform.networks.panel import Panel

_TERMS = ("intercept", *TERMS)


@dataclass(frozen=True)
class TransitionSizes:
    transitions: int
    dyad_waves: int
    links: int
    agents: int | None = None  # if the analysis selects its sample


def estimate(settings: DynamicLogit, context: Context) -> Fit:
    if next(context.panel.windows(2), None) is None:
        raise NetformError("dynamic_logit needs a group observed in two consecutive waves.")
    clustering = clustering_of(context.panel, settings.cluster)
    subsample = Subsample(context.panel, settings.conditions)
    if subsample.selects:
        estimates, sizes, not_selected = _among_selected(context.panel, subsample, clustering)
    else:
        estimates, sizes = dynamic_logit(context.panel.windows(2), clustering)
        not_selected = None
    warning = "Without pair effects, lasting homophily is mistaken for state dependence and transitivity."
    return Fit(
        estimates, sample=sizes, not_selected=not_selected, standard_errors="inverse information", warnings=[warning]
    )


def dynamic_logit(
    transitions: Iterable[Sequence[Network]], clustering: Clustering | None = None
) -> tuple[Estimates, TransitionSizes]:
    """Each transition is one network in two consecutive waves."""
    return _fit(((before.group, transition_counts(before, after)) for before, after in transitions), clustering)


def _among_selected(
    panel: Panel, subsample: Subsample, clustering: Clustering | None
) -> tuple[Estimates, TransitionSizes, NotSelected | None]:
    """Each transition is judged by its first wave. Shared friends still come from the whole network."""
    observed = []
    selected_pairs = []
    by_transition = []
    agents: dict[str, set[int]] = {}
    for before, after in panel.windows(2):
        observed.append(observed_in_both(before, after))
        among_agents = subsample.among_agents(observed[-1])
        selected = subsample.pairs(among_agents)
        selected_pairs.append(selected)

        in_use = np.flatnonzero(among_agents.responded)
        if selected and selected.lists_the_selected:
            counts = counts_among(selected.listed, before, after)
            in_use = selected.listed.ravel()
        else:
            unobserved = np.concatenate([among_agents.unobserved, selected.listed if selected else no_pairs()])
            counts = transition_counts(before, replace(among_agents, links=after.links, unobserved=unobserved))
        by_transition.append((before.group, counts))
        agents.setdefault(before.group, set()).update(in_use.tolist())
    not_selected = subsample.account(observed, selected_pairs)
    estimates, sizes = _fit(by_transition, clustering)
    return estimates, replace(sizes, agents=sum(map(len, agents.values()))), not_selected


def _fit(transitions: Iterable[tuple[str, Array]], clustering: Clustering | None) -> tuple[Estimates, TransitionSizes]:
    """From each transition's group and counts."""
    by_transition = []
    groups = []  # of each row
    for group, counts in transitions:
        by_transition.append(counts)
        groups += [group] * int(np.count_nonzero(counts))
    last_link, shared, link = np.concatenate([np.argwhere(counts) for counts in by_transition]).T
    pairs = np.concatenate([counts[counts > 0] for counts in by_transition]).astype(float)
    sizes = TransitionSizes(len(by_transition), dyad_waves=int(pairs.sum()), links=int(pairs @ link))
    if len(pairs) == 0:
        return no_estimates(_TERMS, "no pair is observed in two consecutive waves"), sizes
    x = np.column_stack([np.ones(len(link)), last_link, shared])
    signed_x = np.where(link[:, None] == 1, x, -x)
    optimum = maximise(partial(logit_sums, signed_x, pairs), _start(last_link, link, pairs), sizes.links)
    estimates = optimum.estimates(_TERMS, optimum.inverse_information, "its regressor is zero for every pair")
    if optimum.converged:
        estimates = replace(estimates, log_likelihood=log_likelihood(signed_x, pairs, optimum.beta))
    if clustering:
        by_group = sums_by_group(signed_x, pairs, optimum.beta, groups)
        estimates = with_clusters(estimates, jackknife(clustering, optimum, by_group))
    return estimates, sizes


def _start(last_link: Array, link: Array, pairs: Array) -> Array:
    """The fit without shared friends, with half a pair added to each cell so that it is finite."""
    cells = np.full((2, 2), 0.5)
    np.add.at(cells, (last_link, link), pairs)
    after_no_link, after_a_link = np.log(cells[:, 1] / cells[:, 0])
    return np.array([after_no_link, after_a_link - after_no_link, 0.0])
