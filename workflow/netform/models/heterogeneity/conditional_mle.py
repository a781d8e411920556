"""The likelihood given the whole degree sequence, maximised by Monte Carlo (Geyer and Thompson 1992).

Among graphs with the observed degrees, the probability of one is proportional to `exp(β'S)`, where S sums W over its
links. So the score is the observed S less its mean, and the information is its variance.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from netform.base.compiled import in_parallel, kernel
from netform.base.limits import require_memory
from netform.models.fitting.newton import Sums, add_up, maximise
from netform.models.fitting.results import NOT_CONVERGED, OK, Context, Estimates, Fit, no_estimates
from netform.models.heterogeneity.centring import ABSORBED, centred
from netform.models.heterogeneity.joint.mle import joint_mle
from netform.models.heterogeneity.settings import ConditionalMle
from netform.models.heterogeneity.tetrads.streamed import arcs_of
from netform.models.terms.dyads import LINK, NO_LINK, UNOBSERVED, Dyads, Sample, entry_sources, fill_row
from netform.models.terms.regressors import Regressors, sample_warnings
from netform.networks.network import Array

_BATCHES = 25
_MAX_ROUNDS = 30
_LARGEST_ERROR = 0.2  # of the simulation, in standard errors


@kernel
def _walk(
    dyads: Dyads,
    directed: bool,
    states: Array,
    links: Array,
    w: Array,
    beta: Array,
    draws: int,
    rng: np.random.Generator,
) -> Array:
    """Metropolis steps that pass each of a few links' targets on to the next. Returns the change in S at each draw.

    Two links make the usual swap. Longer cycles are needed to reach every graph if links are directed or some
    pairs are unobserved. Undirected links use the upper triangle of `states`.
    """
    count, terms = len(links), len(beta)
    changes, change = np.empty((draws, terms)), np.zeros(terms)
    picked, ends = np.empty(count, np.int64), np.empty((count, 2), np.int64)
    new_w, state, gain = np.empty((count, terms, 1)), np.empty(1, np.int8), np.empty(terms)
    for draw in range(draws):
        for _ in range(2 * count + 20):
            length = 2
            while length < count and rng.random() < (0.1 if length == 2 else 0.5):
                length += 1
            for step in range(length):
                choice = int(rng.random() * 2 * count)
                picked[step], flip = choice >> 1, 0 if directed else choice & 1
                ends[step, 0], ends[step, 1] = links[picked[step], flip], links[picked[step], 1 - flip]
            claimed, first_target = 0, ends[0, 1]
            for step in range(length):
                i, j = ends[step, 0], ends[step + 1, 1] if step + 1 < length else first_target
                i, j = (i, j) if directed or i < j else (j, i)
                valid = states[i, j] == NO_LINK
                for earlier in range(step):
                    valid &= picked[earlier] != picked[step]
                if not valid:
                    break
                ends[step, 0], ends[step, 1], states[i, j] = i, j, LINK
                claimed += 1
            accepted = claimed == length
            if accepted:
                log_ratio = 0.0
                for step in range(length):
                    fill_row(dyads, ends[step, 0], ends[step, 1], ends[step, 1] + 1, new_w[step], state)
                for term in range(terms):
                    gain[term] = 0.0
                    for step in range(length):
                        gain[term] += new_w[step, term, 0] - w[picked[step], term]
                    log_ratio += beta[term] * gain[term]
                accepted = log_ratio >= 0 or rng.random() < np.exp(log_ratio)
            for step in range(claimed):
                link = picked[step]
                if not accepted:
                    states[ends[step, 0], ends[step, 1]] = NO_LINK
                    continue
                states[links[link, 0], links[link, 1]] = NO_LINK
                links[link, 0], links[link, 1] = ends[step, 0], ends[step, 1]
                for term in range(terms):
                    w[link, term] = new_w[step, term, 0]
                    change[term] += gain[term] if step == 0 else 0.0
        for term in range(terms):
            changes[draw, term] = change[term]
    return changes


class Chain:
    """Graphs with one network's degrees, starting from the network itself."""

    def __init__(self, sample: Sample, rng: np.random.Generator) -> None:
        dyads, self._sample, self._rng = sample.dyads, sample, rng
        self._states = np.full((sample.size, sample.size), dyads.default_state, np.int8)
        self._states[~dyads.sends] = self._states[:, ~dyads.receives] = UNOBSERVED
        np.fill_diagonal(self._states, UNOBSERVED)
        pairs = np.column_stack([entry_sources(dyads), dyads.partners])
        self._states[pairs[:, 0], pairs[:, 1]] = dyads.states
        links, w = pairs[dyads.states == LINK], arcs_of(dyads).w
        once = sample.directed | (links[:, 0] < links[:, 1])
        self._links, self._w, self._offset = links[once], w[once], np.zeros(w.shape[1])
        self.gross = (self._w**2).mean(axis=0)

    def draw(self, beta: Array, draws: int) -> Array:
        """S less the observed S, after a burn-in."""
        network = self._sample.dyads, self._sample.directed, self._states, self._links, self._w
        path = self._offset + _walk(*network, beta, draws + draws // 10, self._rng)
        self._offset = path[-1]
        # A graph that ties with the observed one must do so exactly, or separation would hide behind rounding.
        return np.where(path**2 < 1e-18 * self.gross, 0, path)[-draws:]


def _weights(draws: Array, shift: Array) -> Array:
    index = draws @ shift
    weights = np.exp(index - index.max())
    return weights / weights.sum()


def _reweighted(draws: Array, gross: Array, shift: Array) -> Sums:
    """The sums at β + shift, from draws at β."""
    weights = _weights(draws, shift)
    mean = weights @ draws
    information = (draws - mean).T * weights @ (draws - mean)
    return Sums(-mean, information, information.diagonal() + gross)


def conditional_mle(
    samples: Sequence[Sample], terms: Sequence[str], draws: int, rng: np.random.Generator, threads: int = 1
) -> Estimates:
    samples = [centred(sample) for sample in samples if sample.total(LINK) > 1]
    if not samples:
        return no_estimates(terms, "no other graph has these degrees")
    require_memory(sum(s.size**2 + 10.0 * draws * len(terms) for s in samples), "conditional_mle", "Use tetrad_logit.")
    chains = [Chain(sample, stream) for sample, stream in zip(samples, rng.spawn(len(samples)), strict=True)]
    beta = np.nan_to_num(joint_mle(samples, terms, threads).estimates(corrected=True).estimate)

    def draw(count: int) -> list[Array]:
        return list(in_parallel(lambda chain: chain.draw(beta, count), chains, threads, "Conditional MLE"))

    def evaluate(paths: list[Array], shift: Array) -> Sums:
        return add_up([_reweighted(path, chain.gross, shift) for path, chain in zip(paths, chains, strict=True)])

    # Reweighting is reliable only near the β that the draws came from, so short runs first bring β close.
    no_shift = np.zeros(len(terms))
    for _ in range(_MAX_ROUNDS):
        gradient, information, gross = evaluate(draw(max(draws // 10, 200)), no_shift)
        step = np.linalg.solve(information + np.diag(1e-9 * gross + 1e-300), gradient)
        if (distance := abs(float(gradient @ step)) ** 0.5) < 0.5:
            break
        beta = beta + step / max(1, distance / 2) * (1 if distance > 1 else 0.7)
    paths = draw(draws // _BATCHES * _BATCHES)
    optimum = maximise(partial(evaluate, paths), no_shift, 1)
    estimates = replace(optimum, beta=beta + optimum.beta).estimates(terms, optimum.inverse_information, ABSORBED)
    batches = sum(
        (path.T * _weights(path, optimum.beta)).reshape(len(terms), _BATCHES, -1).sum(axis=2) for path in paths
    )
    error = np.sqrt(_BATCHES * (optimum.inverse_information @ batches).var(axis=1, ddof=1))
    rough = error > _LARGEST_ERROR * estimates.std_error
    return Estimates(
        terms,
        np.where(rough, np.nan, estimates.estimate),
        np.where(rough, np.nan, estimates.std_error),
        np.where(rough, NOT_CONVERGED, estimates.status).tolist(),
        np.where(
            rough, "the simulation error exceeds a fifth of the standard error; raise `draws`", estimates.note
        ).tolist(),
        {"simulation_error": np.where(np.array(estimates.status) == OK, error, np.nan)},
    )


def estimate(settings: ConditionalMle, context: Context) -> Fit:
    regressors = Regressors(context.panel, settings.terms, context.panel.period(settings.wave))
    samples, account = regressors.samples()
    estimates = conditional_mle(samples, regressors.names, settings.draws, context.rng, context.threads)
    facts = {"draws": settings.draws // _BATCHES * _BATCHES, "standard_errors": "inverse information"}
    return Fit(estimates, account.pop("sample"), account | facts, sample_warnings(account))
