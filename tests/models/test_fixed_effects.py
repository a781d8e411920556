"""The dyadic logit, the joint MLE and the conditional MLE."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import expit, softmax

import netform
from helpers import edge_csv, fitted, random_matrix, random_problem
from netform.models.heterogeneity.conditional.chain import Chain
from netform.models.heterogeneity.conditional.mle import conditional_mle
from netform.models.heterogeneity.dyadic_logit import dyadic_logit
from netform.models.heterogeneity.joint import mle as joint
from netform.models.heterogeneity.joint.average_effects import average_partial_effects
from netform.models.terms.dyads import LISTED, SAME, SUM
from netform.models.terms.samples import Column, sample_of
from netform.networks.network import from_matrix
from reference import fixed_effects as reference
from reference import tetrads
from reference.logit import logit

both_kinds = pytest.mark.parametrize("directed", [False, True])
TERMS = list("abcd")


def problems(seed, directed, sizes=(30, 24), density=0.15):
    rng, scales = np.random.default_rng(seed), (1e6, 1e-6, 1, 1e4) if seed % 3 == 0 else (1, 1, 1, 1)
    found = [random_problem(rng, size, directed, 0.05 * (seed % 2), scales, density) for size in sizes]
    return [sample for sample, *_ in found], [dense_form for _, *dense_form in found]


@both_kinds
@pytest.mark.parametrize("seed", range(6))
def test_dyadic_logit_matches_the_definition(seed, directed):
    samples, networks = problems(seed, directed)
    result = dyadic_logit(samples, TERMS)
    np.testing.assert_allclose([result.estimate, result.std_error], reference.dyadic_logit(networks, directed), 1e-6)


def test_a_robust_error_that_has_nearly_cancelled_draws_a_warning():
    rng = np.random.default_rng(0)
    warned = []
    for _ in range(30):
        sample, d, w = random_problem(rng, 14)
        found = dyadic_logit([sample], TERMS)
        y, x, _ = reference.long_form([(d, w)], False)
        _, inverse, _ = logit(np.c_[y**0, x], y)
        warned.append(bool(found.warnings))
        assert warned[-1] == (found.std_error < np.sqrt(inverse.diagonal()) / 2).any()
    assert set(warned) == {False, True}


def test_dyadic_robust_intervals_cover_when_agents_differ():
    """x has no effect, but the agents' unobserved effects make their dyads covary."""
    rng, covered = np.random.default_rng(0), 0
    for _ in range(300):
        x, effect = rng.normal(size=(2, 150))
        network = from_matrix(rng.random((150, 150)) < expit(effect[:, None] + effect - 2))
        low, high = dyadic_logit([sample_of(network, [Column(SUM, x)])], ["x"]).interval(0.95)
        covered += low[1] < 0 < high[1]
    assert stats.binomtest(int(covered), 300, 0.95).pvalue > 0.001


@both_kinds
@pytest.mark.parametrize("seed", range(6))
def test_joint_mle_matches_a_logit_with_dummies(seed, directed, monkeypatch):
    samples, networks = problems(seed, directed)
    monkeypatch.setattr(joint, "memory_limit", lambda: 0 if seed > 3 else 1e10)
    fit = joint.joint_mle(samples, TERMS)
    plain, effects = fit.estimates(False), average_partial_effects(fit, False)
    found = [plain.estimate, plain.std_error, fit.estimates(True).estimate, effects.estimate, effects.std_error]
    found.append(average_partial_effects(fit, True).estimate)
    np.testing.assert_allclose(found, reference.joint_mle(networks, directed), rtol=1e-5)


def test_threads_change_nothing():
    samples, _ = problems(1, True, [400], 0.05)
    for fit in (
        lambda threads: joint.joint_mle(samples, TERMS, threads).estimates(True),
        lambda threads: dyadic_logit(samples, TERMS, threads),
    ):
        pd.testing.assert_frame_equal(fit(1).frame(), fit(2).frame(), check_exact=True)


@pytest.fixture
def village(read):
    """Agent 0 links with all but the isolate 1, and agent 2 only with 0: they must be dropped one after another."""
    rng = np.random.default_rng(1)
    d = random_matrix(rng, 30, 0.3)
    d[:3] = d[:, :3] = 0
    d[0, 2:] = d[2:, 0] = 1
    nodes = pd.DataFrame({"id": range(30), "born": rng.integers(1950, 2000, 30), "leader": 0})
    nodes.loc[np.argwhere(d[3:, 3:])[0] + 3, "leader"] = 1
    return read({"e": edge_csv([d]), "n": nodes.to_csv(index=False)}, nodes="n")[0], d, nodes


def test_dropped_agents_are_reported_and_the_effects_fit_the_degrees(village):
    panel, d, nodes = village
    fit = fitted(panel, "joint_mle", terms="product(born)", bias_correction=False)
    effects, born = fit.tables["effects"], nodes["born"].to_numpy()[3:]
    assert list(effects.loc[effects["status"] == "dropped", "node"]) == ["0", "1", "2"]
    assert (fit.sample.agents, fit.dropped.agents_with_an_infinite_effect) == (27, 3)
    effect = effects["effect"].to_numpy()[3:]
    p = expit(fit.estimates.estimate[0] * np.outer(born, born) + effect[:, None] + effect) * (1 - np.eye(27))
    np.testing.assert_allclose(p.sum(axis=1), d[3:, 3:].sum(axis=1), rtol=1e-6)


@pytest.mark.parametrize("model", ["joint_mle", "conditional_mle"])
def test_absorbed_and_separated_terms_spare_the_others(village, model):
    result = fitted(village[0], model, terms=["sum(born)", "product(leader)", "absdiff(born)"]).estimates
    assert list(result.status) == ["not_identified", "separated", "ok"]


@pytest.mark.parametrize(
    ("terms", "kept"),
    [
        (["sum(born)", "absdiff(born)"], ["absdiff(born)"]),
        (["product(born)", "absdiff(born)", "sqdiff(born)"], ["product(born)", "absdiff(born)"]),
        (["sum(born)"], []),
    ],
)
def test_the_effects_are_those_of_the_model_without_its_redundant_terms(village, terms, kept):
    panel, d, _ = village
    fit = fitted(panel, "joint_mle", terms=terms)
    effects = fit.tables["effects"]
    assert list(effects["status"]) == ["dropped"] * 3 + ["ok"] * 27
    assert f"without {(set(terms) - set(kept)).pop()}." in fit.warnings[-1]
    if kept:
        pd.testing.assert_frame_equal(effects, fitted(panel, "joint_mle", terms=kept).tables["effects"], rtol=1e-6)
    else:
        effect = effects["effect"].to_numpy()[3:]
        p = expit(effect[:, None] + effect) * (1 - np.eye(27))
        np.testing.assert_allclose(p.sum(axis=1), d[3:, 3:].sum(axis=1), rtol=1e-6)


@both_kinds
def test_a_separated_term_spoils_the_effects_only_if_they_diverge_with_it(read, directed):
    rng = np.random.default_rng(0)
    d, kind = random_matrix(rng, 30, 0.4, directed), np.arange(30) % 2
    d[0, 1] = d[1, 0] = 1
    nodes = pd.DataFrame({"id": range(30), "kind": kind, "leader": (np.arange(30) < 2) * 1}).to_csv(index=False)

    def effects(d, term):
        matrix = pd.DataFrame(d, range(30), range(30)).to_csv(na_rep="NA")
        return fitted(read({"e": matrix, "n": nodes}, nodes="n", directed=directed)[0], "joint_mle", terms=term).tables[
            "effects"
        ]

    assert set(effects(d * (kind[:, None] == kind), "same(kind)")["status"]) == {"separated"}
    found = effects(d, "product(leader)")
    d[0, 1] = d[1, 0] = np.nan
    np.testing.assert_allclose(found["effect"], effects(d, "product(leader)")["effect"], atol=1e-6)
    assert set(found["status"]) == {"ok"}


@pytest.mark.parametrize("model", ["joint_mle", "conditional_mle", "dyadic_logit"])
@both_kinds
def test_tiny_networks_give_a_status_or_a_sane_number(read, model, directed):
    rng = np.random.default_rng(2)
    for _ in range(12):
        d = random_matrix(rng, size := rng.integers(2, 8), rng.random(), directed)
        nodes = "id,x\n" + "".join(f"{node},{rng.integers(3)}\n" for node in range(size))
        edges = "source,target\n" + "".join(f"{i},{j}\n" for i, j in np.argwhere(d))
        panel, _ = read({"e": edges, "n": nodes}, nodes="n", directed=directed)
        result = fitted(panel, model, terms=["absdiff(x)", "same(x)"]).estimates.frame()
        assert (result["estimate"].isna() == (result["status"] != "ok")).all()
        assert not (result[["estimate", "std_error"]].abs() > 12).any(axis=None)


def test_effects_that_diverge_together_leave_beta_valid():
    """A clique whose members also link outward, and others who never link among themselves."""
    rng = np.random.default_rng(3)
    d, w = random_matrix(rng, 30, 0.5), rng.normal(size=(30, 30))
    d[:15, :15], d[15:, 15:], w = 1 - np.eye(15), 0, w + w.T
    pairs = np.argwhere(~np.tri(30, dtype=bool))
    fit = joint.joint_mle([sample_of(from_matrix(d), [Column(LISTED, w[*pairs.T], pairs)])], ["w"])
    d[:15, :15] = d[15:, 15:] = np.nan
    expected = reference.joint_mle([(d, w[:, :, None])], False)
    np.testing.assert_allclose(
        [fit.estimates(False).estimate, fit.estimates(True).estimate], expected[0:3:2], rtol=1e-5
    )
    assert fit.networks[0].diverges


@both_kinds
def test_conditional_mle_matches_full_enumeration(directed):
    samples, networks = problems(5, directed, [5 if directed else 7] * 25, 0.33)
    result = conditional_mle(samples, TERMS, 20_000, np.random.default_rng(0))
    beta, errors = reference.conditional_mle(networks, directed)
    assert (abs(result.estimate - beta) < 4 * result.columns["simulation_error"]).all()
    assert (result.columns["simulation_error"] < 0.03 * errors).all()
    np.testing.assert_allclose(result.std_error, errors, rtol=0.03)


def test_the_simulation_error_is_what_reruns_show():
    samples, _ = problems(2, False, [25], 0.2)
    runs = [conditional_mle(samples, TERMS, 1000, np.random.default_rng(seed)) for seed in range(60)]
    claimed = np.sqrt(np.mean([run.columns["simulation_error"] ** 2 for run in runs], axis=0))
    np.testing.assert_allclose(
        np.std([run.estimate for run in runs], axis=0, ddof=1), claimed, rtol=3.5 / np.sqrt(2 * 60)
    )


@pytest.mark.parametrize(("directed", "size"), [(True, 3), (False, 8)])
def test_the_chain_reaches_graphs_that_no_swap_does(directed, size):
    """A directed triangle; and a ring whose alternate sides are linked, with no other pair observed."""
    ring = np.roll(np.eye(size), 1, axis=1)
    d = (
        ring
        if directed
        else np.where(ring + ring.T, (ring * (np.arange(size) % 2)) + (ring * (np.arange(size) % 2)).T, np.nan)
    )
    np.fill_diagonal(d, np.nan)
    w = np.zeros((size, size, 1))
    w[0, 1] = 1
    sample = sample_of(from_matrix(d, directed), [Column(LISTED, np.ones(1), np.array([[0, 1]]), 0.0)])
    exact = reference.statistics_given_degrees(d, w, directed)[:, 0]
    draws = Chain(sample, np.random.default_rng(0)).draw(np.ones(1), 600_000)[:, 0]
    batches = draws.reshape(30, -1).mean(axis=1)
    assert abs(batches.mean() - softmax(exact) @ exact) < 4 * stats.sem(batches)


@both_kinds
def test_lagged_terms_are_last_waves_link_and_shared_friends(read, directed):
    rng = np.random.default_rng(4)
    before, after = (random_matrix(rng, 14, 0.35, directed) for _ in range(2))
    w = np.stack([before, before @ before], axis=2)
    before[0, 1] = np.nan if before[0, 1] == 0 else 1
    before[2, before[2] == 0] = np.where(np.arange(14)[before[2] == 0] > 10, np.nan, 0)
    files = {
        f"w{wave}": pd.DataFrame(d).to_csv(header=False, index=False, na_rep="NA")
        for wave, d in enumerate([before, after])
    }
    fit = fitted(
        read(files, edges="w{wave}", directed=directed)[0],
        "tetrad_logit",
        wave=1,
        terms=["lag(link)", "lag(shared_friends)"],
    )
    after[np.isnan(before if directed else before + before.T)] = np.nan
    assert fit.dropped.dyads_unobserved_last_wave == np.isnan(before).sum() > 0
    np.testing.assert_allclose(
        [fit.estimates.estimate, fit.estimates.std_error], tetrads.tetrad_logit([(after, w)], directed), 1e-6
    )


def test_partial_effects_of_an_indicator_are_differences(read):
    samples = [
        sample_of(from_matrix(random_matrix(np.random.default_rng(5), 20, 0.4)), [Column(SAME, np.arange(20.0) % 3)])
    ]
    assert list(average_partial_effects(joint.joint_mle(samples, ["same"]), True).frame()["change"]) == ["from 0 to 1"]


@both_kinds
def test_the_joint_mle_settles_with_a_small_close_minority(directed):
    """Newton's first step overshoots to where all the pairs within it are saturated."""
    rng = np.random.default_rng(0)
    minority = np.arange(150) < 7
    ends = np.add.outer(minority * 1, minority * 1)
    for _ in range(8):
        d = rng.random(ends.shape) < np.array([0.08, 0.015, 0.7])[ends]
        np.fill_diagonal(d, False)
        if not directed:
            d = np.triu(d) | np.triu(d).T
        found = netform.fit(d, "joint_mle", nodes={"x": minority}, directed=directed, terms="same(x)")
        assert found.coefficients["status"][0] == "ok"
        predicted = found.predict()
        is_within = (predicted[["source", "target"]].astype(int) < 7).all(axis=1)
        assert predicted["probability"][is_within].sum() == pytest.approx(predicted["link"][is_within].sum())
