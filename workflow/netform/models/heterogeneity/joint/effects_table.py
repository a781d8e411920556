"""effects.parquet: each agent's effect at the uncorrected β, or why it has none.

A term without an estimate need not spoil the effects. One that is not identified is held at zero, as though it were
left out. One that is separated spoils only the networks in which some effect runs to infinity with it.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.models.fitting.newton import add_up, independent_terms, invert
from netform.models.fitting.optimum import Optimum
from netform.models.fitting.status import NOT_CONVERGED, OK, SEPARATED
from netform.models.heterogeneity.centring import effects_shift
from netform.models.heterogeneity.joint.agent_effects import AgentEffects
from netform.models.heterogeneity.joint.mle import JointFit
from netform.models.terms.dyads import LINK
from netform.models.terms.samples import Sample
from netform.networks.catalogue import MODES
from netform.networks.panel import Panel

DROPPED = "dropped"  # the status of an effect that is infinite because the agent has no links, or all
_UNMOVED = 1e-3  # log odds; separated terms that have moved an effect by less have left it at its limit


@dataclass(frozen=True)
class EffectsTable:
    table: pd.DataFrame
    held_at_zero: list[str]  # terms
    agents_dropped: int  # in either role; once for each wave


@dataclass(frozen=True)
class _Effects:
    """Of one network. Both are [role, agent]."""

    values: Array
    status: Array


def effects_table(fit: JointFit, panel: Panel) -> EffectsTable:
    roles: tuple[str, ...] = ("sender", "receiver") if panel.directed else ("agent",)
    if panel.two_mode:
        roles = MODES
    networks = {(network.sample.group, network.sample.wave): network for network in fit.networks}
    beta, redundant = _without_redundant_terms(fit)
    tables = []
    agents_dropped = 0
    for sample in fit.samples:
        shape = (len(roles), sample.size)
        effects = _Effects(np.full(shape, np.nan), np.full(shape, DROPPED, object))
        if fit.optimum and (sample.group, sample.wave) in networks:
            _fill(effects, sample, networks[sample.group, sample.wave], beta, fit.optimum)
        has_role = np.stack([sample.dyads.sends, sample.dyads.receives]) if sample.two_mode else np.ones(shape, bool)
        agents_dropped += int(((effects.status == DROPPED) & has_role).any(axis=0).sum())
        for side, (role, values, status) in enumerate(zip(roles, effects.values, effects.status, strict=True)):
            table = {
                "group": sample.group,
                "node": panel.ids(sample.group, sample.nodes),
                "role": role,
                "links": sample.count(LINK, by_receiver=side == 1),
                "effect": np.where(status == OK, values, np.nan),
                "status": pd.array(status, "str"),
            }
            if fit.is_pooled:
                table["wave"] = sample.wave
            tables.append(pd.DataFrame(table)[has_role[side]])
    return EffectsTable(pd.concat(tables, ignore_index=True), [fit.terms[term] for term in redundant], agents_dropped)


def _without_redundant_terms(fit: JointFit) -> tuple[Array, list[int]]:
    """The β that fits just as well with zero for each term that adds nothing to those before it; and those terms."""
    if fit.optimum is None:
        return np.zeros(len(fit.terms)), []
    beta = fit.optimum.beta
    unidentified = np.flatnonzero(fit.optimum.unidentified.diagonal())
    sums = add_up([network.concentrated for network in fit.networks]).among(unidentified)
    kept = independent_terms(sums)
    # The kept terms take over the others' part of the index, net of the effects.
    moved = beta.copy()
    moved[unidentified] = 0
    moved[unidentified[kept]] = invert(sums.among(kept)).matrix @ sums.information[kept] @ beta[unidentified]
    return moved, np.delete(unidentified, kept).tolist()


def _fill(effects: _Effects, sample: Sample, network: AgentEffects, beta: Array, optimum: Optimum) -> None:
    """For the agents that the fit has kept. `beta` gives the same probabilities as the optimum's."""
    kept = network.sample
    agents = np.searchsorted(sample.nodes, kept.nodes)
    in_use = np.stack([kept.dyads.sends, kept.dyads.receives] if sample.directed else [kept.dyads.sends])
    values = network.values - network.projection @ (beta - network.beta)
    values = _normalised(network.by_role(values) - effects_shift(sample, beta)[agents], in_use)

    diverging = optimum.diverging.diagonal()
    from_separated_terms = network.projection[:, diverging] @ beta[diverging]
    from_separated_terms = _normalised(network.by_role(from_separated_terms), in_use)
    if network.diverges or (np.abs(from_separated_terms[in_use]) > _UNMOVED).any():
        status = SEPARATED
    elif optimum.converged:
        status = OK
    else:
        status = NOT_CONVERGED
    effects.values[:, agents] = values
    effects.status[:, agents] = np.where(in_use, status, DROPPED)


def _normalised(values: Array, in_use: Array) -> Array:
    """A constant can move from all receivers to all senders. We make the receivers' effects average zero."""
    if len(values) == 1:
        return values
    senders, receivers = values
    mean_of_receivers = receivers[in_use[1]].mean()
    return np.stack([senders + mean_of_receivers, receivers - mean_of_receivers])
