"""The sequential model's chains, and what is made of their draws."""

from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.base.errors import NetformError
from netform.models.fitting.posterior import draws_table, summarise_chains
from netform.models.fitting.prior import prior_of
from netform.models.fitting.results import Context, Fit
from netform.models.sequential.counterfactuals import changed_panel
from netform.models.sequential.likelihood import School
from netform.models.sequential.predictive import link_rates, predictive_fit, simulations
from netform.models.sequential.samplers import dispersed_start, maximum_likelihood, sample_as_in_paper, sample_by_times
from netform.models.sequential.settings import Sequential
from netform.models.terms.account import Selection
from netform.models.terms.regressors import Regressors
from netform.models.terms.samples import Sample
from netform.networks.panel import Panel, find_column
from netform.reading.cells.values import spell

WITHOUT, WITH = "without_network_effects", "with_network_effects"


@dataclass
class _Problem:
    settings: Sequential
    regressors: Regressors
    samples: list[Sample]
    selection: Selection

    @classmethod
    def of(cls, settings: Sequential, panel: Panel, like: Regressors | None = None) -> "_Problem":
        regressors = Regressors(panel, settings.terms, panel.period(settings.wave), like)
        selection = regressors.select()
        if selection.sizes.dyads == 0:
            raise NetformError("no pair is observed with all its covariates.")
        return cls(settings, regressors, [sample for sample in selection.samples if sample.size > 1], selection)

    @property
    def models(self) -> dict[str, list[str]]:
        return {WITHOUT: []} | ({WITH: list(self.settings.network_effects)} if self.settings.network_effects else {})

    def terms(self, effects: list[str]) -> list[str]:
        return ["intercept", *self.regressors.names, *effects]

    def schools(self, effects: list[str]) -> list[School]:
        return [School(sample, effects, self.settings.rule == "transfers") for sample in self.samples]


def run_chain(settings: Sequential, context: Context) -> pd.DataFrame:
    """The draws of each model side by side, in columns named `<model>/<term>`. The shorter ones end in blanks."""
    problem, by_model = _Problem.of(settings, context.panel), []
    optimum = maximum_likelihood(problem.samples, settings.rule == "transfers")
    whole_prior = prior_of(settings, problem.terms(list(settings.network_effects)))
    for model, effects in problem.models.items():
        terms, own = problem.terms(effects), settings
        if not effects and settings.network_effects:
            # Without a latent order the draws are nearly independent, and fewer serve.
            own = settings.model_copy(update={"warmup": 100, "draws": min(settings.draws, 1000)})
        sampler = sample_as_in_paper if settings.sampler == "paper" and own is settings else sample_by_times
        prior = whole_prior.first(len(terms))
        draws = sampler(problem.schools(effects), prior, dispersed_start(optimum, prior, context.rng), own, context.rng)
        by_model.append(pd.DataFrame(draws, columns=terms).add_prefix(f"{model}/"))
    return pd.concat(by_model, axis=1)


def _draws_of(model: str, chain: pd.DataFrame) -> pd.DataFrame:
    own = chain.loc[:, chain.columns.str.startswith(f"{model}/")].dropna(how="all")
    return own.rename(columns=lambda name: name.removeprefix(f"{model}/"))


def _kinds(problem: _Problem, panel: Panel) -> tuple[list[Array], list[str]]:
    name = problem.settings.link_rates_by
    column = (
        find_column(panel.attributes(problem.regressors.period), name, "node")
        if name
        else pd.Series(0, panel.nodes.index)
    )
    codes, levels = pd.factorize(column, sort=True)
    if not 0 < len(levels) <= 7:
        raise NetformError(f"`link_rates_by` needs a column with 1 to 7 values, and {name!r} has {len(levels)}.")
    return [codes[panel.groups[sample.group].start + sample.nodes] for sample in problem.samples], list(
        map(spell, levels)
    )


def _scenarios(problem: _Problem, panel: Panel) -> dict[str, _Problem]:
    scenarios = {"as observed": problem}
    for name, change in problem.settings.counterfactuals.items():
        try:
            changed = _Problem.of(
                problem.settings, changed_panel(panel, problem.regressors.period, change), problem.regressors
            )
        except NetformError as error:
            raise NetformError(f"counterfactual {name!r}: {error}") from error
        if name in scenarios or changed.selection.sizes != problem.selection.sizes:
            raise NetformError(
                f"counterfactual {name!r} must have a name of its own, and leave the same covariates missing."
            )
        scenarios[name] = changed
    return scenarios


def estimate(settings: Sequential, context: Context) -> Fit:
    problem = _Problem.of(settings, context.panel)
    scenarios, kinds = _scenarios(problem, context.panel), _kinds(problem, context.panel)
    optimum = maximum_likelihood(problem.samples, settings.rule == "transfers")
    likelihood = optimum.estimates(problem.terms([]), optimum.inverse_information, "it is zero for every pair")
    unidentified = [term for term, flat in zip(likelihood.terms, optimum.unidentified.diagonal(), strict=True) if flat]
    stored = context.chains
    chains = {model: [_draws_of(model, chain) for chain in stored] for model in problem.models}
    summaries = {model: summarise_chains(each, unidentified) for model, each in chains.items()}
    main, effects = list(problem.models.items())[-1]
    seed = int(context.rng.integers(2**63))

    def simulated(source: _Problem, model: str) -> Any:
        return simulations(
            source.schools(problem.models[model]), np.concatenate(chains[model]), settings.simulations, seed
        )

    schools, by_model = problem.schools(effects), {model: simulated(problem, model) for model in problem.models}
    by_scenario = {
        name: by_model[main] if each is problem else simulated(each, main) for name, each in scenarios.items()
    }
    plain = pd.concat(
        {"maximum_likelihood": likelihood.frame(), "posterior": summaries[WITHOUT][0].frame()}, names=["method", None]
    )
    tables = {
        "draws": draws_table(chains[main]),
        WITHOUT: plain.reset_index("method"),
        "predictive": predictive_fit(schools, by_model),
        "link_rates": link_rates(schools, *kinds, by_scenario),
    }
    (estimates, warnings), selection = summaries[main], problem.selection
    warnings += selection.dropped.warnings()
    if effects and (lost := selection.dropped.links):
        warnings.append(f"Their {lost:,} links do not count towards degrees or distances.")
    sample = replace(selection.sizes, draws=len(tables["draws"]))
    return Fit(
        estimates,
        sample,
        asdict(selection.facts) | {"standard_errors": "posterior standard deviations", "sampler": settings.sampler},
        warnings,
        tables,
        selection.dropped,
    )
