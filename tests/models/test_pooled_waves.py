"""Several waves of the same agents, against the definitions."""

from dataclasses import replace

import numpy as np
import pytest

from helpers import random_problem
from netform.models.heterogeneity import blocks, recurring
from netform.models.heterogeneity.design import draw_reciprocal_network
from netform.models.heterogeneity.dyadic_logit import dyadic_logit
from netform.models.heterogeneity.joint.average_effects import average_partial_effects
from netform.models.heterogeneity.joint.mle import joint_mle
from netform.models.heterogeneity.tetrads.logit import tetrad_logit
from netform.models.terms.dyads import SAME
from netform.models.terms.reciprocity import reverse_link
from netform.models.terms.samples import Column, sample_of
from reference import pooled, tetrads
from reference.reciprocity import four_state_mle

TERMS = list("abcd")
both_kinds = pytest.mark.parametrize("directed", [False, True])


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(recurring, "over_rows", lambda *arguments: blocks.over_rows(*arguments, pairs=70))


def three_waves(size, directed):
    """Each lacks other agents."""
    rng = np.random.default_rng(0)
    samples, dense_forms = [], []
    for wave, absent in enumerate([[], [0, 1, 5], [size - 1]]):
        sample, d, w = random_problem(rng, size, directed, unobserved=0.03, density=0.45)
        d[absent] = d[:, absent] = np.nan
        samples.append(replace(sample.select(np.delete(np.arange(size), absent)), wave=wave))
        dense_forms.append((d, w))
    return samples, dense_forms


@both_kinds
@pytest.mark.parametrize("small_sample", [False, True])
def test_the_tetrad_logit_adds_a_pairs_scores_over_the_waves(directed, small_sample):
    samples, waves = three_waves(13, directed)
    found = tetrad_logit(samples, TERMS, small_sample=small_sample)
    expected = tetrads.tetrad_logit(waves, directed, small_sample, are_waves=True)
    np.testing.assert_allclose([found.estimate, found.std_error], expected, rtol=1e-6)
    assert "clustered by pair" in found.method


@both_kinds
def test_so_do_the_joint_mle_and_its_partial_effects(directed):
    samples, waves = three_waves(22, directed)
    fit = joint_mle(samples, TERMS)
    estimate, errors, effect_errors, log_likelihood, _ = pooled.pooled_mle(waves, directed)
    found = fit.estimates(corrected=False)
    np.testing.assert_allclose([found.estimate, found.std_error], [estimate, errors], rtol=1e-5)
    np.testing.assert_allclose(average_partial_effects(fit, corrected=False).std_error, effect_errors, rtol=1e-4)
    assert fit.log_likelihood() == pytest.approx(log_likelihood)


@both_kinds
def test_the_dyadic_logit_allows_for_an_agent_in_other_waves(directed):
    samples, waves = three_waves(18, directed)
    found = dyadic_logit(samples, TERMS)
    np.testing.assert_allclose([found.estimate, found.std_error], pooled.pooled_dyadic_logit(waves, directed))


@both_kinds
@pytest.mark.parametrize("estimator", [tetrad_logit, dyadic_logit])
def test_a_wave_that_is_repeated_adds_nothing(estimator, directed):
    sample, *_ = random_problem(np.random.default_rng(1), 150, directed, density=0.05)
    once = estimator([sample], TERMS)
    twice = estimator([sample, replace(sample, wave=1)], TERMS, threads=2)
    np.testing.assert_allclose([twice.estimate, twice.std_error], [once.estimate, once.std_error], rtol=1e-6)


def test_with_reciprocity_the_two_arcs_are_one_pair():
    rng = np.random.default_rng(2)
    kind = rng.integers(2, size=24) * 1.0
    alike = (kind[:, None] == kind) * 1.0
    network = draw_reciprocal_network(0.5 * alike - 1.2, 1.0, rng)
    sample = sample_of(network, [Column(SAME, kind), reverse_link(network)])
    twice = [sample, replace(sample, wave=1)]
    expected = four_state_mle(network.adjacency().toarray().astype(float), alike[..., None])
    np.testing.assert_allclose(joint_mle(twice, ["a", "b"]).estimates(False).covariance, expected.sandwich, rtol=1e-4)
    np.testing.assert_allclose(tetrad_logit(twice, ["a", "b"]).std_error, tetrad_logit([sample], ["a", "b"]).std_error)
