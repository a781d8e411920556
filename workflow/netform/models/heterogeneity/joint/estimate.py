"""The joint MLE as an analysis: its fit, its table of the agents' effects, and its account of who was dropped."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.models.fitting.results import Context, Fit
from netform.models.fitting.status import OK, SEPARATED
from netform.models.heterogeneity.centring import effects_shift
from netform.models.heterogeneity.joint.agent_effects import AgentEffects
from netform.models.heterogeneity.joint.mle import JointFit, joint_mle
from netform.models.heterogeneity.settings import JointMle
from netform.models.terms.account import TermFacts, sizes_of
from netform.models.terms.dyads import LINK
from netform.models.terms.regressors import Regressors
from netform.models.terms.samples import Sample
from netform.networks.panel import Panel

_DROPPED = "dropped"  # the status of an infinite effect


@dataclass(frozen=True)
class JointFacts(TermFacts):
    bias_correction: bool


def estimate(settings: JointMle, context: Context) -> Fit:
    panel = context.panel
    regressors = Regressors(panel, settings.terms, panel.period(settings.wave))
    selection = regressors.select()
    fit = joint_mle(selection.samples, regressors.names, context.threads)

    effects = _effects_table(fit, panel)
    sizes = sizes_of([network.sample for network in fit.networks])
    infinite = len(effects[effects["status"] == _DROPPED].drop_duplicates(["group", "node"]))
    warnings = selection.dropped.warnings()
    if infinite:
        role = " as senders or receivers" if panel.directed else ""
        warnings.append(f"{infinite:,} agents with no links, or with all, have infinite effects and are dropped{role}.")
    return Fit(
        fit.estimates(settings.bias_correction),
        sample=sizes,
        dropped=replace(
            selection.dropped,
            agents_with_an_infinite_effect=infinite,
            dyads_of_agents_with_an_infinite_effect=selection.sizes.dyads - sizes.dyads,
        ),
        standard_errors="inverse information",
        facts=JointFacts(selection.facts.wave, selection.facts.base_levels, settings.bias_correction),
        warnings=warnings,
        tables={"effects": effects, "partial_effects": fit.partial_effects(settings.bias_correction).frame()},
    )


def _effects_table(fit: JointFit, panel: Panel) -> pd.DataFrame:
    """At the uncorrected β."""
    networks = {network.sample.group: network for network in fit.networks}
    roles = ("sender", "receiver") if panel.directed else ("agent",)
    # With a term that has no estimate, the effects depend on the value that it happened to be left at.
    failures = [status for status in fit.estimates(corrected=False).status if status != OK]
    tables = []
    for sample in fit.samples:
        network = networks.get(sample.group)
        effects = _effects_of(sample, network) if network else np.full((len(roles), sample.size), np.nan)
        status = failures[0] if failures else OK
        if network and network.diverges:
            status = SEPARATED
        for role, own in zip(roles, effects, strict=True):
            table = {
                "group": sample.group,
                "node": panel.ids(sample.group, sample.nodes),
                "role": role,
                "links": sample.count(LINK, by_receiver=role == "receiver"),
                "effect": own if status == OK else np.nan,
                "status": np.where(np.isnan(own), _DROPPED, status),
            }
            tables.append(pd.DataFrame(table))
    return pd.concat(tables, ignore_index=True)


def _effects_of(sample: Sample, network: AgentEffects) -> Array:
    """[role, agent] for all of the sample's agents, with NaN for those that the fit has dropped."""
    kept = network.sample
    rows = np.searchsorted(sample.nodes, kept.nodes)
    in_use = np.stack([kept.dyads.sends, kept.dyads.receives] if sample.directed else [kept.dyads.sends])
    values = network.values.reshape(in_use.shape) - effects_shift(sample, network.beta)[rows]
    if sample.directed:
        # A constant can move from all receivers to all senders. We make the receivers' effects average zero.
        mean_of_receivers = values[1, in_use[1]].mean()
        values[0] += mean_of_receivers
        values[1] -= mean_of_receivers
    effects = np.full((len(in_use), sample.size), np.nan)
    effects[:, rows] = np.where(in_use, values, np.nan)
    return effects
