"""Is a statistic of the network unusual among the graphs with its degrees?"""

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.base.errors import NetformError
from netform.base.threads import in_parallel
from netform.models.degrees.null import Draws, draw_null, sampler_warnings, statistics_of
from netform.models.degrees.settings import DegreeTest
from netform.models.fitting.estimates import Estimates
from netform.models.fitting.results import Context, Fit
from netform.models.fitting.status import NOT_IDENTIFIED, OK


def compare(observed: Array, draws: Draws, settings: DegreeTest) -> pd.DataFrame:
    """The observed graph counts as one more effective draw, so that no p-value is 0."""
    gaps, size = draws.values - observed, draws.effective_size
    tolerance, undefined = 1e-10 * (1 + np.abs(observed)), np.where(np.isnan(gaps).any(axis=0), np.nan, 0)
    greater, less = (
        np.minimum((size * (draws.weights @ (sign * gaps >= -tolerance)) + 1) / (size + 1), 1) + undefined
        for sign in (1, -1)
    )
    p_values = {"greater": greater, "less": less, "two_sided": np.minimum(2 * np.minimum(greater, less), 1)}
    mean, sd = draws.moments()
    columns = {"observed": observed, "null_mean": mean, "null_sd": sd, "p_value": p_values[settings.alternative]}
    return pd.DataFrame({"statistic": settings.statistics, **columns, "p_greater": greater, "p_less": less})


def _mean_over_groups(values: list[Array], defined: Array) -> Array:
    total = sum(np.where(own, each, 0) for each, own in zip(values, defined, strict=True))
    return total / np.where(defined.any(axis=0), defined.sum(axis=0), np.nan)


def estimate(settings: DegreeTest, context: Context) -> Fit:
    whole = list(context.panel.networks(context.panel.period(settings.wave)))
    networks = [network.restricted(network.responded) for network in whole]
    if unobserved := sum(len(network.unobserved) for network in networks):
        raise NetformError(f"{unobserved:,} pairs of respondents are unobserved, so the degrees are not known.")
    if not (networks := [network for network in networks if network.size]):
        raise NetformError("nobody responded in this wave.")
    # Over several groups the importance weights would multiply, and collapse.
    sampler = "swaps" if settings.sampler == "auto" and len(networks) > 1 else settings.sampler
    position, streams = int(context.rng.integers(settings.draws + 1)), context.rng.spawn(len(networks))
    nulls = list(
        in_parallel(
            lambda at: draw_null(networks[at].size, networks[at].links, settings, sampler, streams[at], position),
            range(len(networks)),
            context.threads,
            "Graphs with these degrees",
        )
    )
    observed = [np.array(statistics_of(network.size, network.links, settings.statistics)) for network in networks]
    by_group = {
        network.group: compare(seen, draws, settings)
        for network, seen, (draws, _) in zip(networks, observed, nulls, strict=True)
    }
    defined = np.isfinite(observed)
    pooled = Draws(
        _mean_over_groups([draws.values for draws, _ in nulls], defined),
        np.sum([draws.log_weights for draws, _ in nulls], axis=0),
        nulls[0][0].sampler,
    )
    tests = compare(_mean_over_groups(observed, defined), pooled, settings)
    varies = (tests["null_sd"] > 1e-12).to_numpy()
    estimates = Estimates(
        settings.statistics,
        np.where(varies, tests["observed"] - tests["null_mean"], np.nan),
        np.where(varies, tests["null_sd"], np.nan),
        [OK if each else NOT_IDENTIFIED for each in varies],
        ["" if each else "it is undefined, or the same in every graph drawn" for each in varies],
    )
    agents, silent = sum(network.size for network in networks), sum(len(network.nonrespondents) for network in whole)
    sample = {
        "networks": len(networks),
        "agents": agents,
        "links": sum(len(network.links) for network in networks),
        "draws": settings.draws,
    }
    facts = {"sampler": pooled.sampler, "effective_draws": pooled.effective_size, "dropped": {"nonrespondents": silent}}
    facts |= (nulls[0][1] if len(nulls) == 1 else {}) | {"standard_errors": "the null's standard deviation"}
    warnings = [
        "Estimates are the observed statistic less its mean over graphs with the same degrees.",
        *sampler_warnings(pooled),
    ]
    warnings += [f"{silent:,} non-respondents are left out."] * bool(silent)
    tables = {
        "tests": tests,
        "group_tests": pd.concat(by_group, names=["group", None]).reset_index("group"),
        "draws": pooled.frame(settings.statistics),
    }
    return Fit(estimates, sample, facts, warnings, tables)
