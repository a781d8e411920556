"""The sequential model's chains, and what is made of their draws (Christakis et al. 2010, section 6).

The estimates are the moments of the posterior in equation 2.1, p(θ | D) ∝ Pr(D | θ)·p(θ). The prior is normal. The
likelihood, equation 4.9, averages Pr(D | M, θ) over all orders M of the meetings, so the chains draw M along with θ.
As in the paper's Table 6, the model without network effects is fitted too, by maximum likelihood and by its posterior.
The slow twin of the likelihood is `summed_over_orders` in tests/reference/sequential.py.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.models.fitting.clusters import clustering_of
from netform.models.fitting.degree_check import DegreeCheck
from netform.models.fitting.estimates import Estimates
from netform.models.fitting.jackknife import jackknife, with_clusters
from netform.models.fitting.posterior import draws_table, pooling_notes, summarise_chains
from netform.models.fitting.prior import Prior, prior_of
from netform.models.fitting.results import Context, Fit, summary_of
from netform.models.fitting.summary import FitSummary
from netform.models.sequential.prediction.counterfactuals import AS_OBSERVED, scenarios_of
from netform.models.sequential.prediction.goodness_of_fit import check_mean_degree, predictive_fit
from netform.models.sequential.prediction.link_rates import agent_types, link_rates
from netform.models.sequential.prediction.simulations import simulate_from_posterior
from netform.models.sequential.problem import Problem, problem_of
from netform.models.sequential.sampling.as_in_paper import sample_as_in_paper
from netform.models.sequential.sampling.by_times import sample_by_times
from netform.models.sequential.sampling.start import derivatives, dispersed_start, maximum_likelihood
from netform.models.sequential.settings import WITHOUT_EFFECTS, Sequential
from netform.models.terms.account import TermFacts

# Without a latent order the draws are nearly independent, and fewer serve. These are rules of thumb.
_SHORT_WARMUP = 100
_SHORT_DRAWS = 1000


@dataclass(frozen=True)
class SequentialFacts(TermFacts):
    sampler: str
    degree_check: DegreeCheck
    maximum_likelihood: FitSummary  # for its column in the table of preferences


def estimate(settings: Sequential, context: Context) -> Fit:
    """From the chains that `run_chain` has drawn."""
    problem = problem_of(settings, context.panel)
    scenarios = scenarios_of(problem)
    types = agent_types(problem)
    main = problem.main_model

    # Table 6: the estimates.
    by_likelihood, unidentified = _fit_by_likelihood(problem)
    chains = {model: _chains_of(model, context.chains) for model in problem.models}
    posteriors = {model: summarise_chains(chains[model], unidentified) for model in problem.models}

    # Tables 3 to 5 and 7: networks simulated from each model, and from the main one in each counterfactual.
    seed = int(context.rng.integers(2**63))
    by_model = {model: simulate_from_posterior(problem, model, chains[model], seed) for model in problem.models}
    by_scenario = {AS_OBSERVED: by_model[main]}
    for name, scenario in scenarios.items():
        by_scenario[name] = simulate_from_posterior(scenario, main, chains[main], seed)

    schools = problem.schools(main)
    check = check_mean_degree(schools, by_model[main])
    is_trustworthy = check.passed and posteriors[main].has_mixed
    selection = problem.selection
    draws = draws_table(chains[main])
    by_likelihood_facts = summary_of(by_likelihood, "inverse information")
    return Fit(
        posteriors[main].estimates,
        sample=replace(selection.sizes, draws=len(draws)),
        dropped=selection.dropped,
        not_selected=selection.not_selected,
        standard_errors="posterior standard deviations",
        facts=SequentialFacts(
            selection.facts.wave, selection.facts.base_levels, settings.sampler, check, by_likelihood_facts
        ),
        notes=pooling_notes(len(schools)) + _cap_notes(settings),
        warnings=posteriors[main].warnings + _warnings_on_data(problem) + check.warnings(),
        tables={
            "draws": draws,
            WITHOUT_EFFECTS: _by_method(by_likelihood, posteriors[WITHOUT_EFFECTS].estimates),
            "predictive": predictive_fit(schools, by_model),
            "link_rates": link_rates(schools, types, by_scenario).assign(trustworthy=is_trustworthy),
        },
    )


def run_chain(settings: Sequential, context: Context) -> pd.DataFrame:
    """The draws of each model side by side, in columns named `<model>/<term>`. The shorter ones end in blanks."""
    problem = problem_of(settings, context.panel)
    optimum = maximum_likelihood(problem.samples, settings.transfers)
    whole_prior = prior_of(settings, problem.terms(problem.main_model))
    by_model = []
    for model in problem.models:
        terms = problem.terms(model)
        prior = whole_prior.first(len(terms))
        start = dispersed_start(optimum, prior, context.rng)
        draws = _sample(problem, model, prior, start, context.rng)
        by_model.append(pd.DataFrame(draws, columns=terms).add_prefix(f"{model}/"))
    return pd.concat(by_model, axis=1)


def _sample(problem: Problem, model: str, prior: Prior, start: Array, rng: np.random.Generator) -> Array:
    """The config's sampler and lengths are for the main model. The one that it is compared with gets a short chain."""
    settings = problem.settings
    schools = problem.schools(model)
    if model != problem.main_model:
        short = settings.model_copy(update={"warmup": _SHORT_WARMUP, "draws": min(settings.draws, _SHORT_DRAWS)})
        return sample_by_times(schools, prior, start, short, rng)
    if settings.sampler == "paper":
        return sample_as_in_paper(schools, prior, start, settings, rng)
    return sample_by_times(schools, prior, start, settings, rng)


def _chains_of(model: str, stored: Sequence[pd.DataFrame]) -> list[pd.DataFrame]:
    """One model's part of each of `run_chain`'s tables, with a column for each term."""
    prefix = f"{model}/"
    chains = []
    for table in stored:
        own = table.loc[:, table.columns.str.startswith(prefix)].dropna(how="all")
        chains.append(own.rename(columns=lambda name: name.removeprefix(prefix)))
    return chains


def _fit_by_likelihood(problem: Problem) -> tuple[Estimates, list[str]]:
    """The estimates without network effects, and the terms that the data do not identify."""
    terms = problem.terms(WITHOUT_EFFECTS)
    optimum = maximum_likelihood(problem.samples, problem.settings.transfers)
    estimates = optimum.estimates(terms, optimum.inverse_information, "it is zero for every pair")
    clustering = clustering_of(problem.regressors.panel, problem.settings.cluster)
    if clustering:
        schools = problem.schools(WITHOUT_EFFECTS)
        by_group = [(school.sample.group, derivatives(school, optimum.beta)) for school in schools]
        estimates = with_clusters(estimates, jackknife(clustering, optimum, by_group))
    unidentified = [term for k, term in enumerate(terms) if optimum.unidentified[k, k]]
    return estimates, unidentified


def _by_method(by_likelihood: Estimates, by_posterior: Estimates) -> pd.DataFrame:
    """One table above the other, after a column for the method."""
    frames = {"maximum_likelihood": by_likelihood.frame(), "posterior": by_posterior.frame()}
    return pd.concat(frames, names=["method", None]).reset_index("method")


def _cap_notes(settings: Sequential) -> list[str]:
    if settings.max_degree is None:
        return []
    return [f"In the model with network effects, degrees are capped at {settings.max_degree:,}."]


def _warnings_on_data(problem: Problem) -> list[str]:
    dropped = problem.selection.dropped
    warnings = dropped.warnings()
    if problem.settings.network_effects and dropped.links:
        whose = "Outside the sample," if problem.selection.not_selected else "Their"
        warnings.append(f"{whose} {dropped.links:,} links do not count towards degrees or distances.")
    return warnings + problem.regressors.warnings
