"""The policy experiment of Graham (2016): change one link, and follow the network against its untouched path."""

import numpy as np
import pandas as pd
from scipy import optimize

from netform.base.compiled import in_parallel
from netform.base.errors import NetformError, suggestion
from netform.models.dynamic.settings import LinkCascade
from netform.models.dynamic.simulate import next_wave
from netform.models.fitting.newton import expit
from netform.models.fitting.results import OK, Context, Estimates, Fit
from netform.networks.adjacency import neighbours, shared_friends
from netform.networks.network import Array, Network, distinct, key_pairs, pair_keys
from netform.networks.panel import Panel, find_column

OUTCOMES = ("own_link", "other_dyads_changed", "other_links")


def follow(
    size: int, pairs: Array, linked: Array, effects: Array, chosen: int, settings: LinkCascade, rng: np.random.Generator
) -> Array:
    """[period, outcome]: the path with the chosen pair flipped, less the untouched path under the same shocks."""
    theta, changed = (settings.state_dependence, settings.transitivity), linked.copy()
    changed[chosen] = forced = not linked[chosen]
    differences = np.zeros((settings.periods + 1, len(OUTCOMES)))
    for period in range(settings.periods + 1):
        gap = changed.astype(np.int8) - linked
        differences[period] = gap[chosen], np.abs(gap).sum() - abs(gap[chosen]), gap.sum() - gap[chosen]
        if not gap.any() and not settings.permanent:
            break
        thresholds = rng.logistic(size=len(pairs)) - effects
        linked, changed = (next_wave(size, pairs, state, thresholds, theta) for state in (linked, changed))
        changed[chosen] = forced if settings.permanent else changed[chosen]
    return differences


def _starting_network(settings: LinkCascade, panel: Panel) -> Network:
    groups = list(panel.groups)
    if (settings.group is None and len(groups) > 1) or settings.group not in (None, *groups):
        raise NetformError(f"set `group` to one of the dataset's. {suggestion(settings.group or '', groups)}")
    group = settings.group or groups[0]
    period = panel.periods[group][-1] if settings.wave is None else panel.period(settings.wave)
    if period not in panel.periods[group]:
        raise NetformError(f"group {group!r} was not observed in wave {settings.wave}.")
    return panel.network(group, period)


def _named_pair(settings: LinkCascade, panel: Panel, network: Network) -> Array:
    names = settings.delete or settings.add or ()
    nodes = np.sort(pd.Index(panel.ids(network.group, np.arange(network.size))).get_indexer(list(names)))
    if names and (nodes.min() < 0 or nodes[0] == nodes[1] or not network.present[nodes].all()):
        raise NetformError(f"{names[0]!r} and {names[1]!r} must be two nodes that are present in wave {network.wave}.")
    if names and (network.links == nodes).all(axis=1).any() == (settings.add is not None):
        raise NetformError(
            f"{names[0]!r} and {names[1]!r} are {'already' if settings.add else 'not'} linked in wave {network.wave}."
        )
    return nodes.reshape(-1, 2)


def _pairs_at_risk(settings: LinkCascade, panel: Panel, network: Network, named: Array) -> tuple[Array, Array, Array]:
    """The pairs that can link, whether each does now, and their effects A_ij."""
    group, size, period = network.group, network.size, panel.waves.index(network.wave)
    from_column = isinstance(settings.pair_effect, str)
    listed = (
        [panel.pairs("dyads", group, period)]
        if from_column
        else [panel.pairs("edges", group, t) for t in panel.periods[group]]
    )
    candidates = np.concatenate([*listed, network.links, named])
    keys = distinct(pair_keys(candidates[network.present[candidates].all(axis=1)], size))
    pairs, linked = key_pairs(keys, size), np.isin(keys, pair_keys(network.links, size))
    if isinstance(settings.pair_effect, str):
        column = find_column(panel.rows("dyads", group, period), settings.pair_effect, "dyad")
        if not pd.api.types.is_numeric_dtype(column):
            raise NetformError(f"the pair effects in {settings.pair_effect!r} are not numbers.")
        return pairs, linked, column.set_axis(pair_keys(listed[0], size)).reindex(keys).fillna(-np.inf).to_numpy(float)
    effect = settings.pair_effect
    if effect is None:
        if linked.all() or not linked.any():
            raise NetformError("no other wave shows which unlinked pairs could link. Set `pair_effect`.")
        index = settings.state_dependence * linked + settings.transitivity * shared_friends(
            neighbours(size, network.links), pairs
        )
        reach = np.abs(index).max() + 40
        effect = optimize.brentq(lambda a: expit(index + a).sum() - linked.sum(), -reach, reach)
    return pairs, linked, np.full(len(pairs), effect)


def estimate(settings: LinkCascade, context: Context) -> Fit:
    network = _starting_network(settings, context.panel)
    named = _named_pair(settings, context.panel, network)
    pairs, linked, effects = _pairs_at_risk(settings, context.panel, network, named)
    choices = np.flatnonzero((pairs == named).all(axis=1) if len(named) else linked)
    if len(choices) == 0:
        raise NetformError(f"wave {network.wave} has no link to delete.")
    graph = neighbours(network.size, pairs)

    def replicate(rng: np.random.Generator) -> Array:
        # A difference spreads one step a period, and so does what it depends on: the rest of the network cannot matter.
        chosen = rng.choice(choices)
        near, frontier = np.zeros(network.size, bool), pairs[chosen]
        for _ in range(2 * settings.periods + 1):
            near[frontier] = True
            if len(frontier) == 0 or near.sum() > network.size / 4:
                near[:] = near | (len(frontier) > 0)
                break
            around = np.concatenate([graph.friends[graph.starts[node] : graph.starts[node + 1]] for node in frontier])
            frontier = distinct(around[~near[around]])
        inside = near[pairs[:, 0]] & near[pairs[:, 1]]
        local = (np.cumsum(near, dtype=np.int32) - 1)[pairs.compress(inside, axis=0)]
        return follow(
            int(near.sum()), local, linked[inside], effects[inside], int(inside[:chosen].sum()), settings, rng
        )

    paths = np.array(
        list(in_parallel(replicate, context.rng.spawn(settings.replications), context.threads, "Cascades"))
    )
    low, high = np.quantile(paths, [0.05, 0.95], axis=0)
    index = pd.MultiIndex.from_product([range(settings.periods + 1), OUTCOMES], names=["period", "outcome"])
    figures = {
        "mean": paths.mean(axis=0),
        "quantile_05": low,
        "quantile_95": high,
        "share_nonzero": (paths != 0).mean(axis=0),
    }
    table = pd.DataFrame({name: values.ravel() for name, values in figures.items()}, index).reset_index()
    totals = paths[:, 1:].sum(axis=1)
    errors = totals.std(axis=0, ddof=1) / np.sqrt(len(totals))
    estimates = Estimates(OUTCOMES, totals.mean(axis=0), errors, [OK] * len(OUTCOMES), [""] * len(OUTCOMES))
    sample = {"pairs_at_risk": len(pairs), "links": int(linked.sum()), "replications": settings.replications}
    effect = settings.pair_effect if isinstance(settings.pair_effect, str) else float(effects[0])
    warning = (
        f"Simulated at β = {settings.state_dependence:g} and γ = {settings.transitivity:g}, with assumed pair effects. "
        f"Figures are differences from the untouched path, summed over {settings.periods} periods."
    )
    facts = {"wave": network.wave, "pair_effect": effect, "standard_errors": "simulation error alone"}
    return Fit(estimates, sample, facts, [warning], {"cascade": table})
