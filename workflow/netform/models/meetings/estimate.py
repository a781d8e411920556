"""Fit the model of Alvarez, Pinto and Ponczek (2020), which game/definition.py writes out.

Each group is seen twice, τ rounds apart. With Π the transition matrix of one round, the posterior is

    p(θ, τ | both waves) ∝ prior(θ, τ) × the product over groups of (Π^τ)[first wave, second wave],

whose likelihood is that of the paper's section 4.1.2. Π is far too large to write down. The paper approximates the
posterior by ABC (abc/), and the default here samples it exactly (exact/). For tiny groups, the slow twin of that
likelihood is `chances_after` in tests/reference/meetings.py.
"""

from dataclasses import dataclass

import pandas as pd

from netform.models.fitting.clusters import clustering_of
from netform.models.fitting.degree_check import DegreeCheck
from netform.models.fitting.posterior import pooling_notes
from netform.models.fitting.results import Context, Fit
from netform.models.fitting.summary import FitSummary
from netform.models.meetings.counterfactuals.replay import counterfactuals
from netform.models.meetings.data import Classes, classes_of
from netform.models.meetings.draws import Draws
from netform.models.meetings.game import transitions
from netform.models.meetings.game.definition import Game
from netform.models.meetings.posterior import AbcFacts, Posterior, abc_posterior, chain_of, exact_posterior
from netform.models.meetings.reduced_form import ReducedForm, reduced_form
from netform.models.meetings.rounds import allowed_rounds, cap_warnings, most_changed_links, networks_with_fewer_pairs
from netform.models.meetings.settings import Meetings
from netform.models.meetings.stored import Mode

# Rules of thumb.
_FEW_CLUSTERS = 20
_MOST_GROUPS_FOR_THE_LIKELIHOOD = 200  # each needs its own transition matrix

_SEEDS = 2**63


@dataclass(frozen=True)
class MeetingsSample:
    networks: int
    agents: int
    ordered_pairs: int
    links_changed: int
    rounds: int | None = None  # unless it is drawn with θ


@dataclass(frozen=True, kw_only=True)
class MeetingsFacts:
    rounds_allowed: tuple[int, int]
    most_changed_links: int
    networks_with_fewer_pairs_than_that: int
    log_likelihood_at_posterior_mean: float | None = None  # if the groups are tiny
    abc: AbcFacts | None = None
    modes: list[Mode] | None = None  # if the posterior has two
    method: str
    base_levels: dict[str, str] | None = None
    degree_check: DegreeCheck
    reduced_form: dict[str, FitSummary]


def estimate(settings: Meetings, context: Context) -> Fit:
    classes = classes_of(settings, context.panel)
    game = classes.game
    rounds = allowed_rounds(settings, game)
    clustering = clustering_of(context.panel, settings.cluster) if settings.cluster else None
    regressions = reduced_form(settings, classes, clustering)
    if settings.method == "exact":
        posterior = exact_posterior(settings, game, context.chains)
    else:
        posterior = abc_posterior(settings, game, context.rng, context.threads)

    draws = Draws(posterior.draws[game.terms].to_numpy(), posterior.draws["rounds"].to_numpy())
    scenarios = counterfactuals(settings, context.panel, classes, draws, seed=int(context.rng.integers(_SEEDS)))
    is_trustworthy = scenarios.degree_check.passed and posterior.has_mixed
    return Fit(
        posterior.estimates,
        sample=_sample(game, rounds),
        dropped=classes.dropped,
        not_selected=classes.not_selected,
        standard_errors="posterior standard deviations",
        facts=_facts(settings, classes, rounds, posterior, scenarios.degree_check, regressions),
        notes=pooling_notes(len(classes.members)),
        warnings=[
            *posterior.warnings,
            *_warnings(settings, classes, rounds, posterior.draws),
            *classes.regressors.warnings,
            *scenarios.degree_check.warnings(),
        ],
        tables={
            "draws": posterior.draws,
            "reduced_form": regressions.table,
            "projections": scenarios.projections.assign(trustworthy=is_trustworthy),
            "utility": scenarios.utility.assign(trustworthy=is_trustworthy),
        },
    )


def run_chain(settings: Meetings, context: Context) -> pd.DataFrame:
    return chain_of(settings, classes_of(settings, context.panel).game, context.rng)


def _sample(game: Game, rounds: range) -> MeetingsSample:
    return MeetingsSample(
        networks=len(game.groups.sizes),
        agents=int(game.groups.sizes.sum()),
        ordered_pairs=int(game.groups.active.sum()),
        links_changed=int(game.changes().sum()),
        rounds=rounds[0] if len(rounds) == 1 else None,
    )


def _facts(
    settings: Meetings,
    classes: Classes,
    rounds: range,
    posterior: Posterior,
    check: DegreeCheck,
    regressions: ReducedForm,
) -> MeetingsFacts:
    game = classes.game
    sizes = game.groups.sizes
    log_likelihood = None
    if sizes.max() <= transitions.MOST_AGENTS and len(sizes) <= _MOST_GROUPS_FOR_THE_LIKELIHOOD:
        mean_theta = posterior.draws[game.terms].mean().to_numpy()
        mean_rounds = round(posterior.draws["rounds"].mean())
        log_likelihood = transitions.log_likelihood(game, mean_theta, mean_rounds)
    most_changed = most_changed_links(game)
    return MeetingsFacts(
        rounds_allowed=(rounds[0], rounds[-1]),
        most_changed_links=most_changed,
        networks_with_fewer_pairs_than_that=networks_with_fewer_pairs(game, most_changed),
        log_likelihood_at_posterior_mean=log_likelihood,
        abc=posterior.abc,
        modes=posterior.modes,
        method=settings.method,
        base_levels=classes.regressors.base_levels or None,
        degree_check=check,
        reduced_form=regressions.summaries,
    )


def _warnings(settings: Meetings, classes: Classes, rounds: range, draws: pd.DataFrame) -> list[str]:
    warnings = []
    if set(settings.meeting_covariates()) == set(settings.utility_covariates()):
        warnings.append(
            "No covariate is excluded from meetings or from utility, so only functional form tells them apart."
        )
    if settings.rounds == "estimate":
        warnings.append(
            "The most changed links in any network is only a lower bound on the rounds, which biases the rest."
        )
    warnings += cap_warnings(rounds, draws["rounds"].to_numpy())
    if len(classes.members) < _FEW_CLUSTERS and not settings.cluster:
        warnings.append(f"The reduced form's standard errors rest on only {len(classes.members)} clusters.")
    if classes.dropped.any():
        warnings.append(f"Left out, with their links: {classes.dropped.in_words()}.")
    return warnings
