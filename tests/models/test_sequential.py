from collections import Counter
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from helpers import fitted, random_matrix, random_problem
from netform.base.errors import NetformError
from netform.examples import school as example
from netform.models.fitting.posterior import IN_A_REPLICATION, diagnostics, summarise_chains
from netform.models.fitting.prior import Prior
from netform.models.sequential.exhibits import _fit_table
from netform.models.sequential.likelihood import blank_met
from netform.models.sequential.meetings import random_order, replay, simulate
from netform.models.sequential.sampling.as_in_paper import sample_as_in_paper
from netform.models.sequential.sampling.by_times import MeetingTimes, sample_by_times
from netform.models.sequential.sampling.paths import short_paths
from netform.models.sequential.sampling.start import maximum_likelihood
from netform.models.sequential.school import School
from netform.models.sequential.settings import NETWORK_EFFECTS, Sequential
from netform.models.terms.dyads import ALTER
from netform.models.terms.samples import Column, sample_of
from netform.networks.network import from_matrix
from reference import sequential as reference

EFFECTS = list(NETWORK_EFFECTS)


def school_of(d, x, transfers=False, cap=None):
    """A school whose one term is alter(x), and its `w[i, j, term]` with the intercept."""
    w = np.stack([np.ones_like(d), np.broadcast_to(x, d.shape)], axis=2)
    return School(sample_of(from_matrix(d), [Column(ALTER, x)]), EFFECTS, transfers, cap), w


@pytest.mark.parametrize("transfers", [False, True])
@pytest.mark.parametrize("is_capped", [False, True])
def test_likelihood_gradient_and_information_match_the_definition(transfers, is_capped):
    rng = np.random.default_rng(0)
    d = random_matrix(rng, 9, 0.3)
    theta = np.array([-0.2, 0.5, -0.3, 0.05, 1.5, 0.7, 0.2, -0.1])
    cap = int(d.sum(axis=0).max()) if is_capped else len(d)
    school, w = school_of(d, rng.normal(size=9), transfers, cap)
    order = random_order(school, rng)
    replay(order, school.states, school.met)
    value, gradient = school.with_gradient(theta)
    assert value == school.log_likelihood(theta)
    assert value == pytest.approx(np.log(reference.likelihood(d, w, order, theta, transfers, cap)))
    assert is_capped == (value != pytest.approx(np.log(reference.likelihood(d, w, order, theta, transfers))))
    np.testing.assert_allclose(gradient, optimize.approx_fprime(theta, school.log_likelihood), rtol=1e-4, atol=1e-5)
    information = reference.information(d, w, order, theta, transfers, cap)
    np.testing.assert_allclose(school.information(theta), information, rtol=1e-4, atol=1e-5)


@pytest.mark.parametrize(("effect", "longest"), [("alter_degree", 0), ("distance_2", 2), ("distance_3", 3)])
def test_short_paths_match_the_definition(effect, longest):
    d = random_matrix(np.random.default_rng(0), 9, 0.4)
    links = np.argwhere(np.triu(d)).astype(np.int32)
    paths = short_paths(len(d), links, [effect])
    found = []
    for pair, (i, j) in enumerate(paths.pairs):
        for path in paths.links[paths.starts[pair] : paths.starts[pair + 1]]:
            found.append((i, j, [tuple(links[link]) for link in path if link != paths.filler]))
    assert sorted(found) == sorted(reference.short_paths(d, longest))


@pytest.mark.parametrize("seed", range(4))
def test_local_updates_keep_what_a_full_replay_finds(seed):
    rng = np.random.default_rng(seed)
    sample, _, _ = random_problem(rng, 40, unobserved=0.05 if seed % 2 else 0.0, density=0.1 + 0.05 * seed)
    school = School(sample, EFFECTS, transfers=False)
    theta = rng.normal(0, 0.3, 11)
    times = MeetingTimes(school, rng)
    for _ in range(5):
        times.update(theta)
    pairs = random_order(school, rng)
    i, j = pairs.T
    replayed = blank_met(school.size)
    replay(pairs[np.argsort(times.clock.times[i, j])], school.states, replayed)
    for kept, fresh in zip(school.met, replayed, strict=True):
        np.testing.assert_array_equal(kept[i, j], fresh[i, j])
        np.testing.assert_array_equal(kept[j, i], fresh[j, i])


@pytest.mark.parametrize("cap", [1, 3])
def test_the_simulator_matches_the_likelihood_summed_over_orders(cap):
    rng = np.random.default_rng(1)
    theta = np.array([0.4, 0.5, -1, 0, 2, 1, 0.6, -0.2])
    school, w = school_of(np.zeros((3, 3)), x=np.array([0.0, 1, -1]), cap=cap)
    counts = Counter(simulate(school, theta, rng).adjacency().toarray().tobytes() for _ in range(4000))
    networks = [np.frombuffer(key, np.int32).reshape(3, 3).astype(float) for key in counts]
    chances = [reference.summed_over_orders(d, w, theta, cap) for d in networks]
    assert stats.chisquare(list(counts.values()), 4000 * np.array(chances)).pvalue > 0.001


@pytest.fixture(scope="module")
def exact_posterior():
    """Of a path of three links with a chord, by summing over all 720 orders at draws from the prior."""
    x = np.array([1.0, 0, -1, 2])
    d = np.zeros((4, 4))
    for i, j in [(0, 1), (1, 2), (2, 3), (0, 2)]:
        d[i, j] = d[j, i] = 1
    _, w = school_of(d, x)
    thetas = np.random.default_rng(2).normal(size=(30_000, 8))
    weights = reference.summed_over_orders(d, w, thetas)
    return d, x, thetas, weights / weights.sum()


@pytest.mark.parametrize(("sampler", "draws"), [(sample_by_times, 12_000), (sample_as_in_paper, 25_000)])
def test_both_samplers_match_the_exact_posterior(exact_posterior, sampler, draws):
    d, x, thetas, weights = exact_posterior
    settings = Sequential(dataset="d", model="sequential", warmup=500, draws=draws)
    school, _ = school_of(d, x)
    prior = Prior(mean=np.zeros(8), sd=np.ones(8))
    found = sampler([school], prior, np.zeros(8), settings, np.random.default_rng(3))
    for power in (1, 2):
        exact = weights @ thetas**power
        variance_of_exact = weights**2 @ (thetas**power - exact) ** 2
        variance_of_chain = (found**power).var(axis=0) / diagnostics(found[None] ** power).ess
        variance = variance_of_exact + variance_of_chain
        assert (abs((found**power).mean(axis=0) - exact) < 3.8 * np.sqrt(variance)).all()
        assert np.sqrt(variance).max() < 0.06 * power


def test_maximum_likelihood_matches_a_general_optimiser():
    sample, d, w = random_problem(np.random.default_rng(4), 40, unobserved=0.05)
    expected = optimize.minimize(
        lambda beta: -reference.log_likelihood_without_network_effects(d, w, beta), np.zeros(5)
    )
    np.testing.assert_allclose(maximum_likelihood([sample], transfers=False).beta, expected.x, atol=1e-5)


def test_chains_that_have_not_mixed_give_no_number():
    rng = np.random.default_rng(5)
    chains = [pd.DataFrame(rng.normal([0, shift], 1, (1000, 2)), columns=["a", "b"]) for shift in (0, 0, 1.5)]
    assert list(summarise_chains(chains[:2]).estimates.status) == ["ok", "ok"]
    frame = summarise_chains(chains).estimates.frame()
    assert list(frame["status"]) == ["not_converged", "not_converged"]
    assert frame["estimate"].isna().all()
    assert frame["between_to_within"][1] == pytest.approx(0.75, abs=0.15)

    counted = summarise_chains(chains, standard=IN_A_REPLICATION)
    assert not counted.has_mixed
    assert counted.estimates.estimate == pytest.approx([0, 0.5], abs=0.1)


@pytest.fixture
def fit(read):
    files = {name: table.to_csv(index=False) for name, table in example.tables(np.random.default_rng(6), 70).items()}
    files["mixed.csv"] = "a,b,classes\n" + "".join(f"{i},{j},0\n" for i, j in combinations(range(70), 2))
    files["girls.csv"] = "pupil,female\n" + "".join(f"{i},1\n" for i in range(70))
    panel, _ = read(files, nodes="pupils.csv", dyads={"path": "pairs.csv", "defaults": {"classes": 0}})
    settings = {"terms": ["sqdiff(female)", "classes"], "chains": 1, "warmup": 50, "draws": 100, "simulations": 40}
    return lambda **more: fitted(panel, "sequential", **settings | more)


def test_fit_and_counterfactuals(fit):
    scenarios = {
        "apart": {"set": {"classes": 0}, "different": "female"},
        "by rule": {"set": {"classes": 0, "female": 1}},
        "by file": {"dyads": "mixed.csv", "nodes": "girls.csv"},
    }
    tables = fit(link_rates_by="female", counterfactuals=scenarios).tables
    assert not tables["link_rates"]["trustworthy"].any()  # so short a chain has not mixed
    rates = tables["link_rates"].set_index(["scenario", "pair_type"])
    assert rates.loc["by rule"].equals(rates.loc["by file"])
    assert rates.loc["apart", "change_mean"].idxmin() == "0 with 1"
    assert rates.loc[("as observed", "all"), "pairs"] == 70 * 69 / 2
    triangles = tables["predictive"].query("level == 'triangle'").set_index("model")
    is_covered = triangles["observed"].between(triangles["low"], triangles["high"])
    assert list(is_covered.items()) == [("without_network_effects", False), ("with_network_effects", True)]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"priors": {"clases": [0, 1]}}, "Did you mean 'classes'"),
        ({"counterfactuals": {"x": {"set": {"clases": 0}}}}, "counterfactuals.x.set.clases: .*Did you mean 'classes'"),
        ({"counterfactuals": {"x": {"set": {"classes": "many"}}}}, "must be numbers"),
        ({"max_degree": 2}, "which `max_degree: 2` rules out"),
    ],
)
def test_mistakes_are_refused(fit, settings, message):
    with pytest.raises(NetformError, match=message):
        fit(**settings)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"rule": "transfers", "network_effects": ["own_degree", "alter_degree"]}, "cannot be told apart"),
        ({"max_degree": 20, "network_effects": []}, "list one"),
    ],
)
def test_effects_that_cannot_be_fitted_are_refused(settings, message):
    with pytest.raises(ValueError, match=message):
        Sequential(dataset="d", model="sequential", **settings)


@pytest.mark.parametrize("is_misfit", [False, True])
def test_counterfactuals_are_marked_if_the_model_misses_the_mean_degree(fit, is_misfit):
    result = fit(network_effects=[], priors={"intercept": [1, 0.001]} if is_misfit else {}, draws=1500)
    mean_degree = result.tables["predictive"].query("statistic == 'degree' and level == 'mean'").iloc[0]
    check = result.facts.degree_check
    assert [check.observed, check.low, check.high] == pytest.approx(list(mean_degree[["observed", "low", "high"]]))
    assert set(result.tables["link_rates"]["trustworthy"]) == {not is_misfit}
    assert any("untrustworthy" in warning for warning in result.warnings) == is_misfit


def test_a_prior_is_heeded_and_a_term_that_only_has_a_prior_is_not_shown(fit):
    result = fit(
        terms=["classes", "same(sport)", "sqdiff(sport)"],
        priors={"classes": [-1, 0.001]},
        network_effects=[],
        draws=800,
    ).estimates
    assert list(result.status) == ["not_identified", "ok", "not_identified", "not_identified"]
    assert result.estimate[1] == pytest.approx(-1, abs=0.01)


def test_undefined_clustering_is_not_shown_as_zero():
    rows = pd.DataFrame({"level": ["clustering"], "model": "with_network_effects", "observed": np.nan, "mean": 0.25})
    assert _fit_table(rows, "Triad", []).sections[1].rows == [["Clustering", "–", "0.250"]]
