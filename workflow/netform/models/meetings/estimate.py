"""The meetings model's chains, and what is made of their draws."""

from typing import Any

import numpy as np
import pandas as pd

from netform.models.fitting.estimates import Estimates
from netform.models.fitting.newton import Sums, maximise
from netform.models.fitting.posterior import (
    MIXED_DRAWS,
    Diagnostics,
    draws_table,
    summarise_chains,
    summarise_posterior,
)
from netform.models.fitting.prior import prior_of
from netform.models.fitting.results import Context, Fit
from netform.models.meetings import exact
from netform.models.meetings.abc import approximate_posterior, resampled
from netform.models.meetings.counterfactuals import counterfactuals
from netform.models.meetings.data import Classes, classes_of, rounds_of
from netform.models.meetings.game import DIRECT, Game
from netform.models.meetings.reduced_form import regress
from netform.models.meetings.sampler import sample_posterior
from netform.models.meetings.settings import Meetings, RoundsPrior

_FEW_CLUSTERS = 20


def chain_of(settings: Meetings, game: Game, rng: np.random.Generator) -> pd.DataFrame:
    draws = sample_posterior(game, prior_of(settings, game.terms), rounds_of(settings, game)[0], settings, rng)
    return pd.DataFrame(draws, columns=[*game.terms, "rounds"])


def run_chain(settings: Meetings, context: Context) -> pd.DataFrame:
    return chain_of(settings, classes_of(settings, context.panel).game, context.rng)


def _unidentified(game: Game) -> list[str]:
    """Terms that are collinear within their part. Meetings see only the differences between a group's pairs."""
    columns, active = [], game.groups.active
    for covariate, rows in game.loadings:
        table = np.zeros((6, len(active)))
        table[list(rows)] = game.covariates[covariate]
        means = np.add.reduceat(table[:DIRECT].mean(axis=0), game.groups.starts[:-1]) / np.add.reduceat(
            active, game.groups.starts[:-1], dtype=int
        )
        table[:DIRECT] -= np.repeat(means, np.diff(game.groups.starts))
        columns.append(table[:, active].ravel())
    x, gross = np.array(columns), np.array([(game.covariates[covariate] ** 2).sum() for covariate, _ in game.loadings])
    flat = maximise(lambda beta: Sums(0 * beta, x @ x.T, gross), np.zeros(len(x)), 1).unidentified.diagonal()
    return [term for term, is_flat in zip(game.terms, flat, strict=True) if is_flat]


def posterior_of(
    settings: Meetings,
    game: Game,
    chains: list[pd.DataFrame],
    rng: np.random.Generator,
    threads: int = 1,
    fewest_draws: float = MIXED_DRAWS,
) -> tuple[list[pd.DataFrame], Estimates, list[str], dict[str, Any]]:
    """The draws, their summary, warnings and facts. ABC makes its own draws; the exact method is given its chains."""
    rounds = rounds_of(settings, game)[0]
    shown = game.terms + ["rounds"] * (len(rounds) > 1)
    if settings.method == "exact":
        return chains, *summarise_chains([chain[shown] for chain in chains], _unidentified(game), fewest_draws), {}
    accepted = approximate_posterior(game, prior_of(settings, game.terms), rounds, settings.abc, rng, threads)
    draws = pd.DataFrame(resampled(accepted), columns=[*game.terms, "rounds"])
    checks = Diagnostics(np.full(len(shown), np.nan), np.full(len(shown), accepted.effective_size))
    estimates, warnings = summarise_posterior(
        shown, draws[shown].to_numpy(), checks, _unidentified(game), fewest_draws=30
    )
    warnings.append(
        "ABC only approximates the posterior"
        + ", and on the Hamming distance it is biased" * (settings.abc.distance == "hamming")
        + "."
    )
    facts = {
        "tolerance": accepted.tolerance,
        "accepted": len(accepted.weights),
        "simulations_in_last_stage": accepted.simulations,
    }
    return [draws], estimates, warnings, {"abc": facts}


def _reduced_form(settings: Meetings, classes: Classes) -> pd.DataFrame:
    """As in the paper's Table 1: agent effects without the instruments, and the instruments without agent effects."""
    names, expansions = ["intercept", *classes.regressors.names], classes.regressors.expansions
    preferences = (
        list(dict.fromkeys(name for term in settings.utility_covariates() for name in expansions[term])) or names[1:]
    )
    tables = []
    for model, used in {"with_effects": preferences, "without_effects": names}.items():
        if used:
            estimates, r_squared = regress(
                classes.game, [names.index(name) for name in used], used, model == "with_effects"
            )
            tables.append(estimates.frame().assign(model=model, r_squared=r_squared))
    return pd.concat(tables, ignore_index=True)


def _warnings(settings: Meetings, classes: Classes, rounds: range, draws: pd.DataFrame) -> list[str]:
    warnings, dropped = [], classes.dropped
    if set(settings.meeting_covariates()) == set(settings.utility_covariates()):
        warnings.append(
            "No covariate is excluded from meetings or from utility, so only functional form tells them apart."
        )
    if settings.rounds == "estimate":
        warnings.append(
            "The most changed links in any network is only a lower bound on the rounds, which biases the rest."
        )
    if (
        isinstance(settings.rounds, RoundsPrior)
        and len(rounds) > 1
        and draws["rounds"].quantile(0.95) > rounds[-1] - len(rounds) / 50
    ):
        warnings.append(f"The number of rounds presses against its prior's maximum of {rounds[-1]:,}.")
    if len(classes.members) < _FEW_CLUSTERS:
        warnings.append(f"The reduced form's standard errors rest on only {len(classes.members)} clusters.")
    left_out = ", ".join(f"{name.replace('_', ' ')} ({count:,})" for name, count in dropped.items() if count)
    return warnings + [f"Left out, with their links: {left_out}."] * bool(left_out)


def estimate(settings: Meetings, context: Context) -> Fit:
    classes = classes_of(settings, context.panel)
    game, (rounds, facts) = classes.game, rounds_of(settings, classes.game)
    chains, estimates, warnings, own = posterior_of(settings, game, list(context.chains), context.rng, context.threads)
    draws = draws_table(chains)
    tables = {"draws": draws, "reduced_form": _reduced_form(settings, classes)}
    tables |= counterfactuals(
        settings, context.panel, classes, np.concatenate(chains), int(context.rng.integers(2**63))
    )
    if game.groups.sizes.max() <= exact.LARGEST and len(game.groups.sizes) <= 200:
        facts["log_likelihood_at_posterior_mean"] = exact.log_likelihood(
            game, draws[game.terms].mean().to_numpy(), round(draws["rounds"].mean())
        )
    sample = {
        "networks": len(classes.members),
        "agents": int(game.groups.sizes.sum()),
        "ordered_pairs": int(game.groups.active.sum()),
        "links_changed": int(game.changes().sum()),
        **({"rounds": rounds[0]} if len(rounds) == 1 else {}),
    }
    facts |= own | {
        "method": settings.method,
        "dropped": classes.dropped,
        "standard_errors": "posterior standard deviations",
    }
    return Fit(estimates, sample, facts, warnings + _warnings(settings, classes, rounds, draws), tables)
