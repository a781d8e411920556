from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import softmax

from helpers import fitted, prepared
from netform.base.errors import NetformError
from netform.models import dispatch
from netform.models.fitting.clusters import Clustering
from netform.models.heterogeneity.design import draw_reciprocal_network
from netform.models.heterogeneity.estimators import run_estimators
from netform.models.heterogeneity.joint import mle as joint
from netform.models.heterogeneity.joint.average_effects import average_partial_effects
from netform.models.heterogeneity.reciprocal.left_out import mutual_links
from netform.models.heterogeneity.tetrads.logit import tetrad_logit
from netform.models.terms.dyads import LISTED, SAME
from netform.models.terms.reciprocity import reverse_link
from netform.models.terms.samples import Column, sample_of
from netform.networks.network import from_matrix
from reference import reciprocity as reference
from reference import tetrads

TERMS = ["same(kind)", "z", "reciprocity"]


def reciprocal_problem(rng, size, level=-2.0, rho=1.5, missing=0.0):
    """A sample with the three terms, the whole network d[i, j], and w[i, j] of the first two."""
    kind, z = rng.integers(2, size=size) * 1.0, rng.normal(size=(size, size))
    w = np.stack([kind[:, None] == kind, z], axis=2)
    sender, receiver = rng.normal(0, 0.7, (2, size))
    network = draw_reciprocal_network(w @ [0.8, 0.5] + level + sender[:, None] + receiver, rho, rng)
    w[rng.random((size, size)) < missing, 1] = np.nan
    pairs = np.argwhere(~np.eye(size, dtype=bool))
    columns = [Column(SAME, kind), Column(LISTED, w[*pairs.T, 1], pairs), reverse_link(network)]
    return sample_of(network, columns), network.adjacency().toarray().astype(float), w


def test_simulated_pairs_have_the_four_states_chances():
    size = 300
    index = np.where(np.tri(size, dtype=bool), -1.0, 0.3)
    d = draw_reciprocal_network(index, 1.2, np.random.default_rng(0)).adjacency().toarray()
    counts = np.bincount((d + 2 * d.T)[~np.tri(size, dtype=bool)])
    assert stats.chisquare(counts, counts.sum() * softmax([0, 0.3, -1, 0.3 - 1 + 1.2])).pvalue > 0.001


@pytest.mark.parametrize("small_sample", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_tetrad_logit_sums_scores_over_unordered_pairs(seed, small_sample):
    sample, d, w = reciprocal_problem(np.random.default_rng(seed), 16, level=-1.3, missing=0.05 * seed)
    w = np.dstack([w, d.T])
    d = np.where(np.isnan(w).any(axis=2) | np.eye(16, dtype=bool), np.nan, d)
    found = tetrad_logit([sample], TERMS, small_sample=small_sample)
    expected = tetrads.tetrad_logit([(d, w)], directed=True, small_sample=small_sample, reciprocity=True)
    np.testing.assert_allclose([found.estimate, found.std_error], expected, rtol=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_the_joint_mle_matches_the_four_state_likelihood(seed, monkeypatch):
    """The sparser networks have agents who send or receive nothing. Some arcs lack a covariate."""
    rng = np.random.default_rng(seed)
    sample, d, w = reciprocal_problem(rng, 26, level=-1.5 - 0.7 * (seed % 3), missing=0.05 * (seed % 2))
    monkeypatch.setattr(joint, "memory_limit", lambda: 0 if seed > 3 else 1e10)
    fit = joint.joint_mle([sample], TERMS)
    expected = reference.four_state_mle(d, w)
    np.testing.assert_allclose(fit.estimates(False).estimate, expected.estimate, rtol=1e-5)
    np.testing.assert_allclose(fit.estimates(False).covariance, expected.covariance, rtol=1e-4)
    np.testing.assert_allclose(fit.estimates(True).estimate, expected.corrected, rtol=1e-5)
    plain, corrected = (average_partial_effects(fit, corrected) for corrected in (False, True))
    np.testing.assert_allclose(plain.estimate, expected.partial_effects, rtol=1e-5)
    np.testing.assert_allclose(plain.std_error, expected.partial_effect_errors, rtol=1e-5)
    np.testing.assert_allclose(corrected.estimate, expected.corrected_partial_effects, rtol=1e-5)


@pytest.mark.parametrize("missing", [0, 0.05])
def test_reciprocity_may_vary_with_symmetric_terms(missing):
    rng = np.random.default_rng(0)
    _, d, w = reciprocal_problem(rng, 26, level=-1.5, missing=missing)
    kind, km = rng.integers(2, size=26) * 1.0, rng.normal(size=(26, 26))
    z = np.dstack([np.ones((26, 26)), kind[:, None] == kind, km + km.T])
    network, pairs = from_matrix(d, directed=True), np.argwhere(~np.eye(26, dtype=bool))
    columns = [Column(LISTED, w[*pairs.T, term], pairs) for term in range(2)]
    columns += [reverse_link(network), Column(SAME, kind, times_reverse_link=True)]
    columns += [Column(LISTED, z[*pairs.T, 2], pairs, times_reverse_link=True)]
    sample = sample_of(network, columns)

    fit = joint.joint_mle([sample], list("abcde"))
    expected = reference.four_state_mle(d, w, z)
    np.testing.assert_allclose(fit.estimates(False).covariance, expected.covariance, rtol=1e-4)
    np.testing.assert_allclose(fit.estimates(True).estimate, expected.corrected, rtol=1e-5)
    np.testing.assert_allclose(
        average_partial_effects(fit, True).estimate, expected.corrected_partial_effects, rtol=1e-4
    )
    assert fit.log_likelihood() == pytest.approx(expected.log_likelihood)

    found = tetrad_logit([sample.select(np.arange(15))], list("abcde"))
    w = np.dstack([w, z * d.T[..., None]])
    d = np.where(np.isnan(w).any(axis=2) | np.eye(26, dtype=bool), np.nan, d)
    expected = tetrads.tetrad_logit([(d[:15, :15], w[:15, :15])], directed=True, reciprocity=True)
    np.testing.assert_allclose([found.estimate, found.std_error], expected, rtol=1e-6)


def test_an_agent_who_names_everyone_is_still_named_more_for_it():
    sample, d, w = reciprocal_problem(np.random.default_rng(0), 20)
    d[0, 1:] = 1
    network = draw_reciprocal_network(np.where(d == 1, 99.0, -99.0), 0, np.random.default_rng(0))
    pairs = np.argwhere(~np.eye(20, dtype=bool))
    columns = [Column(LISTED, w[*pairs.T, term], pairs) for term in range(2)]
    sample = sample_of(network, [*columns, reverse_link(network)])
    found = joint.joint_mle([sample], TERMS).estimates(True)
    np.testing.assert_allclose(found.estimate, reference.four_state_mle(d, w).corrected, rtol=1e-5)


def test_blocks_and_threads_change_nothing(monkeypatch):
    sample, *_ = reciprocal_problem(np.random.default_rng(1), 330, level=-3)

    def numbers(threads):
        fit = joint.joint_mle([sample], TERMS, threads)
        return pd.concat([fit.estimates(True).frame(), average_partial_effects(fit, True).frame()])

    one = numbers(1)
    pd.testing.assert_frame_equal(one, numbers(2), check_exact=True)
    monkeypatch.setattr("netform.models.heterogeneity.reciprocal.effects._PAIRS_A_BLOCK", 10**6)
    pd.testing.assert_frame_equal(one, numbers(1), rtol=1e-6)


@pytest.fixture
def office(read):
    """Reads a simulated network of 60, with dyad columns for the reverse link and for noise."""

    def office(rho=2.0, silent=(), names=("back", "z"), directed=True):
        _, d, w = reciprocal_problem(np.random.default_rng(2), 60, rho=rho)
        d[list(silent)] = np.nan
        i, j = np.nonzero(~np.eye(60, dtype=bool) if directed else ~np.tri(60, dtype=bool))
        pairs = pd.DataFrame({"source": i, "target": j, "link": d[i, j]})
        dyads = pairs.drop(columns="link").assign(**dict(zip(names, [np.nan_to_num(d[j, i]), w[i, j, 1]], strict=True)))
        nodes = pd.DataFrame({"id": range(60), "kind": w[0, :, 0], "answered": ~np.isin(range(60), silent)})
        tables = {"e.csv": pairs.query("link == 1").drop(columns="link"), "n.csv": nodes, "d.csv": dyads}
        files = {name: table.to_csv(index=False) for name, table in tables.items()}
        return read(files, nodes={"path": "n.csv", "responded": "answered"}, dyads="d.csv", directed=directed)[0]

    return office


@pytest.mark.parametrize("model", ["tetrad_logit", "joint_mle", "dyadic_logit"])
def test_a_column_that_is_the_reverse_link_is_fitted_as_reciprocity(office, model):
    panel = office(silent=[3, 7])
    built_in, own = (fitted(panel, model, terms=["same(kind)", term]) for term in ("reciprocity", "back"))
    pd.testing.assert_frame_equal(*(fit.estimates.frame().drop(columns="term") for fit in (built_in, own)), rtol=1e-6)
    assert built_in.dropped == own.dropped
    assert (own.dropped.dyads_unobserved, own.dropped.dyads_whose_reverse_is_unobserved) == (2 * 59, 2 * 58)
    assert set(own.warnings) - set(built_in.warnings) == {
        "back equals the reverse link, so it is fitted as reciprocity."
    }


def test_a_column_called_reciprocity_stays_the_users(office):
    renamed = fitted(office(names=("back", "reciprocity")), "tetrad_logit", terms="reciprocity")
    assert renamed.estimates.estimate == fitted(office(), "tetrad_logit", terms="z").estimates.estimate
    assert "not the reverse link" in renamed.warnings[0]


@pytest.mark.parametrize("model", ["tetrad_logit", "joint_mle", "dyadic_logit", "conditional_mle"])
@pytest.mark.parametrize("rho", [0.0, 2.0, -3.0])
def test_leaving_it_out_draws_a_warning_only_where_the_data_have_it(office, model, rho):
    short = {"draws": 500} if model == "conditional_mle" else {}
    fit = fitted(office(rho), model, terms=["same(kind)", "z"], **short)
    assert any("Add the term `reciprocity`" in warning for warning in fit.warnings) == (rho != 0)


@pytest.mark.parametrize(("size", "level", "rho"), [(4, 0.0, 0), (6, -1.2, 0), (6, -0.5, 1)])
def test_hundreds_of_tiny_groups_raise_no_false_alarm(size, level, rho):
    rng = np.random.default_rng(0)
    networks = [draw_reciprocal_network(np.full((size, size), level), rho, rng) for _ in range(400)]
    samples = [sample_of(network, [Column(SAME, rng.integers(2, size=size) * 1.0)]) for network in networks]
    found = mutual_links(joint.joint_mle(samples, ["same"]).networks)
    assert bool(found.warnings()) == (rho != 0)


@pytest.mark.parametrize("estimator", ["tetrad_logit", "joint_mle"])
def test_the_jackknife_with_reciprocity_is_near_that_of_refitting(estimator):
    rng = np.random.default_rng(0)
    samples = [replace(reciprocal_problem(rng, 25, level=-1.5)[0], group=str(group)) for group in range(10)]

    def fit(samples, clustering=None):
        return run_estimators([estimator], samples, TERMS, rng, clustering)[estimator]

    found = fit(samples, Clustering("group", {sample.group: sample.group for sample in samples}))
    shifts = np.array([fit(samples[:group] + samples[group + 1 :]).estimate for group in range(10)]) - found.estimate
    np.testing.assert_allclose(found.std_error, np.sqrt(0.9 * (shifts**2).sum(axis=0)), rtol=0.03)


def test_with_lags_an_arc_is_kept_if_only_its_reverses_past_is_unobserved(read):
    rng = np.random.default_rng(0)
    before, after = (reciprocal_problem(rng, 15, level=-1)[1] for _ in range(2))
    before[0] = np.nan
    files = {
        f"w{wave}": pd.DataFrame(d).to_csv(header=False, index=False, na_rep="NA")
        for wave, d in enumerate([before, after])
    }
    fit = fitted(
        read(files, edges="w{wave}", directed=True)[0], "tetrad_logit", wave=1, terms=["lag(link)", "reciprocity"]
    )
    assert (fit.dropped.dyads_unobserved_last_wave, fit.dropped.dyads_whose_reverse_is_unobserved) == (14, 0)


def test_a_network_whose_links_are_all_returned_is_said_to_look_undirected(read):
    panel, _ = read({"e.csv": "source,target\n1,2\n2,1\n3,4\n4,3\n2,3\n3,2\n"}, directed=True)
    assert "set `directed: false`" in fitted(panel, "joint_mle", terms="reciprocity").warnings[0]


def test_where_it_cannot_be_fitted_says_so(office):
    with pytest.raises(NetformError, match="needs a dataset with `directed: true`"):
        fitted(office(directed=False), "tetrad_logit", terms="reciprocity")
    with pytest.raises(NetformError, match="both the reverse link"):
        fitted(office(), "joint_mle", terms=["reciprocity", "back"])
    conditional = fitted(office(), "conditional_mle", terms="reciprocity").estimates
    assert "use tetrad_logit or joint_mle" in conditional.note[0]


def test_networks_simulated_from_a_fit_have_its_reciprocity(office):
    analysis, context = prepared(office(), "tetrad_logit", terms=TERMS, small_sample=True)
    replicate = dispatch.replicator_of_fit(analysis, context, pd.DataFrame())
    runs = [replicate(np.random.default_rng(seed)) for seed in range(20)]
    for estimator in ("tetrad_logit_small_sample", "joint_mle_corrected"):
        estimates = np.array([run.estimates[estimator].estimate for run in runs])
        assert (abs(estimates.mean(axis=0) - list(runs[0].truth.values())) < 3.8 * stats.sem(estimates)).all()
