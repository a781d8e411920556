"""The joint MLE as an analysis: its fit, its further tables, and its account of who was dropped."""

from dataclasses import dataclass, replace

import pandas as pd

from netform.base.errors import counted
from netform.models.fitting.estimates import Estimates
from netform.models.fitting.results import Context, Fit, summary_of
from netform.models.fitting.summary import FitSummary
from netform.models.heterogeneity.joint.average_effects import average_partial_effects
from netform.models.heterogeneity.joint.effects_table import effects_table
from netform.models.heterogeneity.joint.mle import joint_mle
from netform.models.heterogeneity.joint.predictions import predictions
from netform.models.heterogeneity.problem import problem_of, regressors_of
from netform.models.heterogeneity.settings import JointMle
from netform.models.terms.account import TermFacts, sizes_of

_GIVEN_THE_REVERSE = (
    "Each link's reverse is held as observed, so the changes leave out what comes of its being returned."
)
_EACH_ALONE = (
    "Each term changes alone, as though it were a column of its own. So a variable's row leaves out its interactions, "
    "and is not its whole effect."
)


@dataclass(frozen=True)
class JointFacts(TermFacts):
    bias_correction: bool
    partial_effects: FitSummary  # for their table


def estimate(settings: JointMle, context: Context) -> Fit:
    problem = problem_of(settings, context)
    selection = problem.selection
    corrected = settings.bias_correction
    fit = joint_mle(selection.samples, problem.regressors.names, context.threads)
    partial_effects = average_partial_effects(fit, corrected, problem.clustering)
    effects = effects_table(fit, context.panel)

    sizes = sizes_of([network.sample for network in fit.networks])
    infinite = effects.agents_dropped
    warnings = problem.warnings(fit)
    if infinite:
        role = " as senders or receivers" if context.panel.directed and not context.panel.two_mode else ""
        agents = counted(infinite, "agent-wave" if fit.is_pooled else "agent")
        fate = "has an infinite effect and is dropped" if infinite == 1 else "have infinite effects and are dropped"
        warnings.append(f"{agents} with no links, or with all, {fate}{role}.")
    if effects.held_at_zero:
        warnings.append(f"The agents' effects are those of the model without {', '.join(effects.held_at_zero)}.")
    notes = [_GIVEN_THE_REVERSE] if problem.regressors.reciprocity else []
    if problem.regressors.has_interactions:
        notes.append(_EACH_ALONE)
    partial_effect_facts = summary_of(partial_effects, "delta method, given these agents", notes)
    return Fit(
        replace(fit.estimates(corrected, clustering=problem.clustering), log_likelihood=fit.log_likelihood()),
        sample=sizes,
        dropped=replace(
            selection.dropped,
            agents_with_an_infinite_effect=infinite,
            dyads_of_agents_with_an_infinite_effect=selection.sizes.dyads - sizes.dyads,
        ),
        not_selected=selection.not_selected,
        standard_errors="inverse information",
        notes=problem.notes(),
        facts=JointFacts(selection.facts.wave, selection.facts.base_levels, corrected, partial_effect_facts),
        warnings=warnings,
        tables={"effects": effects.table, "partial_effects": partial_effects.frame()},
    )


def predict(settings: JointMle, context: Context) -> tuple[Estimates, pd.DataFrame]:
    """It fits again, since the stored results lack the terms that have no estimate of their own."""
    regressors = regressors_of(settings, context.panel)
    fit = joint_mle(regressors.select().samples, regressors.names, context.threads)
    return fit.estimates(settings.bias_correction), predictions(fit, context.panel)
