from collections import Counter
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from helpers import fitted, random_matrix, random_problem
from netform.base.errors import NetformError
from netform.examples import school as example
from netform.models.fitting.posterior import diagnostics, summarise_chains
from netform.models.fitting.prior import Prior
from netform.models.sequential.likelihood import Met, School
from netform.models.sequential.meetings import play, random_order, simulate
from netform.models.sequential.samplers import maximum_likelihood, sample_as_in_paper, sample_by_times
from netform.models.sequential.settings import NETWORK_EFFECTS, Sequential
from netform.models.sequential.times import MeetingTimes
from netform.models.terms.dyads import ALTER
from netform.models.terms.samples import Column, sample_of
from netform.networks.network import from_matrix
from reference import sequential as reference

EFFECTS = list(NETWORK_EFFECTS)


def school_of(d, x, transfers=False):
    w = np.stack([np.ones_like(d), np.broadcast_to(x, d.shape)], axis=2)
    return School(sample_of(from_matrix(d), [Column(ALTER, x)]), EFFECTS, transfers), w


@pytest.mark.parametrize("transfers", [False, True])
def test_likelihood_and_gradient_match_the_definition(transfers):
    rng = np.random.default_rng(0)
    d, theta = random_matrix(rng, 9, 0.3), np.array([-0.2, 0.5, -0.3, 0.05, 1.5, 0.7])
    school, w = school_of(d, rng.normal(size=9), transfers)
    play(order := random_order(school, rng), school.states, school.tastes(theta), np.empty(0), school.met)
    value, gradient = school.with_gradient(theta)
    assert (
        value
        == school.log_likelihood(theta)
        == pytest.approx(np.log(reference.likelihood(d, w, order, theta, transfers)))
    )
    np.testing.assert_allclose(gradient, optimize.approx_fprime(theta, school.log_likelihood), rtol=1e-4, atol=1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_local_updates_keep_what_a_full_replay_finds(seed):
    rng = np.random.default_rng(seed)
    school = School(random_problem(rng, 40, unobserved=0.05 * (seed % 2), density=0.1 + 0.05 * seed)[0], EFFECTS, False)
    times = MeetingTimes(school, theta := rng.normal(0, 0.3, 9), rng)
    for _ in range(5):
        times.update(theta)
    order, replayed = random_order(school, rng), Met(*map(np.zeros_like, school.met))
    play(order[np.argsort(times.clock.times[*order.T])], school.states, school.tastes(theta), np.empty(0), replayed)
    for kept, fresh in zip(school.met, replayed, strict=True):
        np.testing.assert_array_equal(kept[*order.T], fresh[*order.T])
        np.testing.assert_array_equal(kept.T[*order.T], fresh.T[*order.T])


def test_the_simulator_matches_the_likelihood_summed_over_orders():
    rng, x, theta = np.random.default_rng(1), np.array([0.0, 1, -1]), np.array([0.4, 0.5, -1, 0, 2, 1])
    school, w = school_of(np.zeros((3, 3)), x)
    counts = Counter(simulate(school, theta, rng).adjacency().toarray().tobytes() for _ in range(4000))
    chances = [
        reference.summed_over_orders(np.frombuffer(key, np.int32).reshape(3, 3) * 1.0, w, theta) for key in counts
    ]
    assert stats.chisquare(list(counts.values()), 4000 * np.array(chances)).pvalue > 0.001


@pytest.fixture(scope="module")
def exact_posterior():
    """Of a path of three links with a chord, by summing over all 720 orders at draws from the prior."""
    d, x = np.zeros((4, 4)), np.array([1.0, 0, -1, 2])
    d[[0, 1, 2, 0], [1, 2, 3, 2]] = 1
    thetas = np.random.default_rng(2).normal(size=(30_000, 6))
    weights = reference.summed_over_orders(d + d.T, school_of(d + d.T, x)[1], thetas)
    return d + d.T, x, thetas, weights / weights.sum()


@pytest.mark.parametrize(("sampler", "draws"), [(sample_by_times, 12_000), (sample_as_in_paper, 25_000)])
def test_both_samplers_match_the_exact_posterior(exact_posterior, sampler, draws):
    d, x, thetas, weights = exact_posterior
    settings = Sequential(dataset="d", model="sequential", warmup=500, draws=draws)
    found = sampler(
        [school_of(d, x)[0]], Prior(np.zeros(6), np.ones(6)), np.zeros(6), settings, np.random.default_rng(3)
    )
    for power in (1, 2):
        exact = weights @ thetas**power
        variance = (
            weights**2 @ (thetas**power - exact) ** 2
            + (found**power).var(axis=0) / diagnostics(found[None] ** power).ess
        )
        assert (abs((found**power).mean(axis=0) - exact) < 3.8 * np.sqrt(variance)).all()
        assert np.sqrt(variance).max() < 0.06 * power


def test_maximum_likelihood_matches_a_general_optimiser():
    sample, d, w = random_problem(np.random.default_rng(4), 40, unobserved=0.05)
    i, j = np.array([pair for pair in combinations(range(40), 2) if not np.isnan(d[pair])]).T

    def misfit(theta):
        chance = reference.link_chance(theta[0] + w[i, j] @ theta[1:], theta[0] + w[j, i] @ theta[1:])
        return -np.log(np.where(d[i, j], chance, 1 - chance)).sum()

    np.testing.assert_allclose(
        maximum_likelihood([sample], False).beta, optimize.minimize(misfit, np.zeros(5)).x, atol=1e-5
    )


def test_chains_that_have_not_mixed_give_no_number():
    rng = np.random.default_rng(5)
    chains = [pd.DataFrame(rng.normal([0, shift], 1, (1000, 2)), columns=["a", "b"]) for shift in (0, 0, 1.5)]
    assert list(summarise_chains(chains[:2])[0].status) == ["ok", "ok"]
    frame = summarise_chains(chains)[0].frame()
    assert (list(frame["status"]), frame["estimate"].isna().all()) == (["not_converged"] * 2, True)
    assert frame["between_to_within"][1] == pytest.approx(0.75, abs=0.15)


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
    rates = tables["link_rates"].set_index(["scenario", "pair_type"])
    assert rates.loc["by rule"].equals(rates.loc["by file"])
    assert rates.loc["apart", "change_mean"].idxmin() == "0 with 1"
    assert rates.loc[("as observed", "all"), "pairs"] == 70 * 69 / 2
    triangles = tables["predictive"].query("level == 'triangle'").set_index("model")
    assert list((triangles["low"] <= triangles["observed"]) & (triangles["observed"] <= triangles["high"])) == [
        False,
        True,
    ]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"priors": {"clases": [0, 1]}}, "Did you mean 'classes'"),
        ({"counterfactuals": {"x": {"set": {"clases": 0}}}}, "counterfactual 'x': .*Did you mean 'classes'"),
        ({"counterfactuals": {"x": {"set": {"classes": "many"}}}}, "must be numbers"),
    ],
)
def test_mistakes_are_refused(fit, settings, message):
    with pytest.raises(NetformError, match=message):
        fit(**settings)


def test_a_prior_is_heeded_and_a_term_that_only_has_a_prior_is_not_shown(fit):
    result = fit(
        terms=["classes", "same(sport)", "sqdiff(sport)"],
        priors={"classes": [-1, 0.001]},
        network_effects=[],
        draws=800,
    ).estimates
    assert list(result.status) == ["not_identified", "ok", "not_identified", "not_identified"]
    assert result.estimate[1] == pytest.approx(-1, abs=0.01)
