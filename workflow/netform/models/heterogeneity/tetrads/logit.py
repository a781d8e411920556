"""The tetrad logit (Graham 2017) and, on directed networks, the quadruple logit (Jochmans 2018)."""

import functools
import itertools
import math
import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from netform.base.compiled import in_parallel
from netform.base.errors import NetformError
from netform.base.limits import require_memory
from netform.base.storage import Files
from netform.models.fitting.newton import Optimum, Sums, add_up, maximise
from netform.models.fitting.results import Context, Estimates, Fit, no_estimates
from netform.models.heterogeneity.centring import ABSORBED, centred
from netform.models.heterogeneity.settings import TetradLogit
from netform.models.heterogeneity.tetrads.criterion import Criterion, criterion_of
from netform.models.heterogeneity.tetrads.listing import count_terms, list_terms
from netform.models.terms.dyads import LINK, Sample, sample_of
from netform.models.terms.regressors import Regressors, sample_warnings
from netform.networks.network import Array
from netform.networks.panel import Panel

_AGENTS = ("agent_i", "agent_j", "agent_k", "agent_l")
_WARM_START_STRIDE = 8


def _maximise(criteria: Sequence[Criterion], start: Array, size: float, threads: int, stride: int = 1) -> Optimum:
    def evaluate(beta: Array) -> Sums:
        tasks = [task for criterion in criteria for task in criterion.sums(beta)][stride // 2 :: stride]
        return add_up(list(in_parallel(operator.call, tasks, threads, "Tetrad logit, Newton step")))

    return maximise(evaluate, start, size)


def tetrad_logit(samples: Sequence[Sample], terms: Sequence[str], threads: int = 1) -> Estimates:
    criteria = [criterion_of(centred(sample)) for sample in samples]
    start = np.zeros(len(terms))
    tasks = sum(len(criterion.sums(start)) for criterion in criteria)
    size = sum(sample.total(LINK) ** 2 for sample in samples) / 4
    if tasks == 0:
        return no_estimates(terms, "no tetrad has two links that could be rewired")
    threads = threads if tasks > 1 else 1
    if tasks >= 2 * _WARM_START_STRIDE:
        # A rough fit on a sample of the terms saves about three full passes.
        rough = _maximise(criteria, start, 1e9 * size, threads, _WARM_START_STRIDE)
        start = rough.beta if rough.ok.all() and rough.evaluations < 12 else start
    optimum = _maximise(criteria, start, size, threads)
    score_tasks = [criterion.scores(optimum.beta) for criterion in criteria]
    results = in_parallel(operator.call, list(itertools.chain(*score_tasks)), threads, "Tetrad logit, standard errors")
    meat = np.zeros((len(terms), len(terms)))
    for criterion, own in zip(criteria, score_tasks, strict=True):
        if own:
            meat += criterion.meat(functools.reduce(np.add, itertools.islice(results, len(own))))
    results.close()
    return optimum.estimates(terms, optimum.sandwich(meat), ABSORBED)


def _term_table(panel: Panel, sample: Sample, count: int, names: list[str]) -> pd.DataFrame:
    """Half the terms are written the other way round, since a logit routine needs both outcomes."""
    agents, x = list_terms(sample, count)
    outcome = agents[:, 1] < agents[:, 2]
    agents[:, 1:3] = np.sort(agents[:, 1:3], axis=1)
    table = pd.DataFrame({name: panel.ids(sample.group, nodes) for name, nodes in zip(_AGENTS, agents.T, strict=True)})
    table.insert(0, "group", pd.array([sample.group], "str").take(np.zeros(count, int)))
    table["outcome"] = outcome.astype(np.int8)
    if taken := set(names) & set(table):
        raise NetformError(f"the table of tetrads needs the name {taken.pop()!r}. Rename that dyad column.")
    return table.join(pd.DataFrame(np.where(outcome[:, None], x, -x) + 0.0, columns=names))


def extract(settings: TetradLogit, context: Context) -> Files:
    panel = context.panel
    regressors = Regressors(panel, settings.terms, panel.period(settings.wave))
    samples, account = regressors.samples()
    counts = [count_terms(sample, context.threads) for sample in samples]
    terms = sum(count for count, _ in counts)
    with_missing = terms
    if account["dropped"]["dyads_with_a_missing_covariate"]:
        networks = regressors.networks()
        with_missing = sum(count_terms(sample_of(network, []), context.threads)[0] for network in networks)
    stored = terms <= settings.max_stored_terms
    if stored:
        require_memory(
            terms * (150 + 24 * len(regressors.names)), f"storing {terms:,} terms", "Lower `max_stored_terms`."
        )
    tables = [
        _term_table(panel, sample, count * stored, regressors.names)
        for sample, (count, _) in zip(samples, counts, strict=True)
    ]
    facts: dict[str, Any] = {"terms": terms, "terms_with_a_missing_covariate": with_missing - terms, "stored": stored}
    if not panel.directed:
        tetrads, identifying = sum(math.comb(sample.size, 4) for sample in samples), sum(n or 0 for _, n in counts)
        facts |= {"identifying_tetrads": identifying, "identifying_share": identifying / tetrads if tetrads else None}
    return {"tetrads.parquet": pd.concat(tables, ignore_index=True), "extract.json": facts}


def estimate(settings: TetradLogit, context: Context) -> Fit:
    regressors = Regressors(context.panel, settings.terms, context.panel.period(settings.wave))
    samples, account = regressors.samples()
    counts = dict(context.extract["extract.json"])
    sample = account.pop("sample") | {"terms": counts.pop("terms")}
    account["dropped"]["terms_with_a_missing_covariate"] = counts.pop("terms_with_a_missing_covariate")
    account["terms_stored"] = counts.pop("stored")
    if sample["terms"]:
        estimates = tetrad_logit(samples, regressors.names, context.threads)
    else:
        estimates = no_estimates(regressors.names, "no tetrad has two links that could be rewired")
    return Fit(estimates, sample, account | counts | {"standard_errors": "dyadic sandwich"}, sample_warnings(account))
