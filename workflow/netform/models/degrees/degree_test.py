"""Is a statistic f(D) of the network unusual among the graphs with its degrees? (Graham 2014, section 3)

The survey's equation 23 is the share of those graphs in which f is at most some value. It is estimated from draws. With
n effective draws, and s the weighted share of them in which f is at least as extreme as observed,

    p = (n·s + 1) / (n + 1).

So the observed graph counts as one more draw, and no p-value is 0. That, the two-sided p-value and the test of several
groups by their mean are not the survey's. The tests compare with `graphs_with` in tests/reference/degrees.py.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.base.errors import NetformError
from netform.base.threads import in_parallel
from netform.models.degrees.draws import Draws
from netform.models.degrees.null import Null, SamplerFacts, draw_null
from netform.models.degrees.settings import DegreeTest
from netform.models.degrees.statistics import statistics_of
from netform.models.fitting.estimates import Estimates
from netform.models.fitting.results import Context, Fit
from netform.models.fitting.status import NOT_IDENTIFIED, OK
from netform.models.terms.subsample import Subsample
from netform.networks.network import Network

# Allowances for rounding error.
_TIE = 1e-10  # a draw this close to the observed statistic, relative to 1 + its size, ties with it
_LEAST_SD = 1e-12  # of a statistic that varies


@dataclass(frozen=True)
class Sizes:
    networks: int
    agents: int
    links: int
    draws: int


@dataclass(frozen=True)
class Dropped:
    nonrespondents: int


def estimate(settings: DegreeTest, context: Context) -> Fit:
    whole = list(context.panel.networks(context.panel.period(settings.wave)))
    subsample = Subsample(context.panel, settings.conditions)
    not_selected = subsample.account(whole, selected=[])
    surveyed = [subsample.among_agents(network) for network in whole]
    networks = _among_respondents(surveyed)
    observed = np.array([statistics_of(network.size, network.links, settings.statistics) for network in networks])
    nulls = _draw_nulls(networks, settings, context)

    is_defined = np.isfinite(observed)  # [group, statistic]
    pooled = _pooled([null.draws for null in nulls], is_defined)
    tests = _test_table(_mean_over_groups(list(observed), is_defined), pooled, settings)
    tests_by_group = {}
    for network, own, null in zip(networks, observed, nulls, strict=True):
        tests_by_group[network.group] = _test_table(own, null.draws, settings)

    sizes = Sizes(
        networks=len(networks),
        agents=sum(network.size for network in networks),
        links=sum(len(network.links) for network in networks),
        draws=settings.draws,
    )
    dropped = Dropped(nonrespondents=sum(len(network.nonrespondents) for network in surveyed))
    graph_count = nulls[0].graph_count if len(nulls) == 1 else None
    return Fit(
        estimates=_estimates(tests, pooled, settings.statistics),
        sample=sizes,
        facts=SamplerFacts(pooled.sampler, pooled.effective_size, graph_count),
        warnings=_warnings(pooled, dropped),
        tables={
            "tests": tests,
            "group_tests": pd.concat(tests_by_group, names=["group", None]).reset_index("group"),
            "draws": pooled.frame(settings.statistics),
        },
        dropped=dropped,
        not_selected=not_selected,
        standard_errors="the null's standard deviation",
    )


def _among_respondents(surveyed: Sequence[Network]) -> list[Network]:
    """Groups that have no respondent are left out."""
    networks = [network.restricted(network.responded) for network in surveyed]
    unobserved = sum(len(network.unobserved) for network in networks)
    if unobserved:
        raise NetformError(f"{unobserved:,} pairs of respondents are unobserved, so the degrees are not known.")
    networks = [network for network in networks if network.size > 0]
    if not networks:
        raise NetformError("nobody responded in this wave.")
    return networks


def _draw_nulls(networks: Sequence[Network], settings: DegreeTest, context: Context) -> list[Null]:
    if settings.sampler == "auto" and len(networks) > 1:
        # Over several groups the importance weights would multiply, and collapse.
        settings = settings.model_copy(update={"sampler": "swaps"})
    # The observed graph has the same place in every group's chain, so together they are one chain.
    position = int(context.rng.integers(settings.draws + 1))
    streams = context.rng.spawn(len(networks))

    def draw(group: int) -> Null:
        network = networks[group]
        return draw_null(network.size, network.links, settings, streams[group], position)

    return list(in_parallel(draw, range(len(networks)), context.threads, "Graphs with these degrees"))


def _pooled(by_group: Sequence[Draws], is_defined: Array) -> Draws:
    """A pooled draw is one draw of each group. Groups are independent, so their weights multiply."""
    return Draws(
        values=_mean_over_groups([draws.values for draws in by_group], is_defined),
        log_weights=np.sum([draws.log_weights for draws in by_group], axis=0),
        sampler=by_group[0].sampler,
    )


def _mean_over_groups(by_group: Sequence[Array], is_defined: Array) -> Array:
    """Of arrays whose last axis is the statistic. Each mean is over the groups whose observed statistic is defined."""
    total = np.zeros(by_group[0].shape)
    for values, counts_here in zip(by_group, is_defined, strict=True):
        total += np.where(counts_here, values, 0)
    groups = is_defined.sum(axis=0)
    return total / np.where(groups > 0, groups, np.nan)


def _test_table(observed: Array, draws: Draws, settings: DegreeTest) -> pd.DataFrame:
    """A row for each statistic."""
    excess = draws.values - observed  # [draw, statistic]
    tie = _TIE * (1 + np.abs(observed))
    is_undefined = np.isnan(excess).any(axis=0)
    p_greater = np.where(is_undefined, np.nan, _p_value(excess >= -tie, draws))
    p_less = np.where(is_undefined, np.nan, _p_value(excess <= tie, draws))
    p_two_sided = np.minimum(2 * np.minimum(p_greater, p_less), 1)
    by_alternative = {"greater": p_greater, "less": p_less, "two_sided": p_two_sided}
    mean, sd = draws.mean_and_sd()
    return pd.DataFrame(
        {
            "statistic": settings.statistics,
            "observed": observed,
            "null_mean": mean,
            "null_sd": sd,
            "p_value": by_alternative[settings.alternative],
            "p_greater": p_greater,
            "p_less": p_less,
        }
    )


def _p_value(is_as_extreme: Array, draws: Draws) -> Array:
    share = draws.weights @ is_as_extreme.astype(float)
    n = draws.effective_size
    return np.minimum((n * share + 1) / (n + 1), 1)  # rounding could take it past 1


def _estimates(tests: pd.DataFrame, draws: Draws, statistics: Sequence[str]) -> Estimates:
    varies = (tests["null_sd"] > _LEAST_SD).to_numpy()
    return Estimates(
        terms=statistics,
        estimate=np.where(varies, tests["observed"] - tests["null_mean"], np.nan),
        std_error=np.where(varies, tests["null_sd"], np.nan),
        status=[OK if each else NOT_IDENTIFIED for each in varies],
        note=["" if each else "it is undefined, or the same in every graph drawn" for each in varies],
        covariance=draws.covariance(),
        own_p_value=tests["p_value"].to_numpy(),
    )


def _warnings(pooled: Draws, dropped: Dropped) -> list[str]:
    warnings = ["Estimates are the observed statistic less its mean over graphs with the same degrees."]
    warnings += pooled.warnings()
    if dropped.nonrespondents:
        warnings.append(f"{dropped.nonrespondents:,} non-respondents are left out.")
    return warnings
