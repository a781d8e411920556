import numpy as np
import pytest
from scipy import stats

from helpers import fitted
from netform.models.static_game.design import simulate_counts
from netform.models.static_game.estimate import fit_triads
from netform.models.static_game.game import extreme_equilibrium, triad_bounds
from netform.models.static_game.likelihood_ratio import likelihood_ratio, region_test
from netform.models.static_game.sets import identified_set
from netform.models.static_game.settings import SmallNetworks
from reference import static_game as reference
from reference.static_game import equilibria, symmetric


def test_extreme_equilibria_match_enumeration():
    rng, several = np.random.default_rng(0), 0
    for _ in range(80):
        shocks, theta = symmetric(rng.logistic(size=6), 4), (rng.normal(-1.5), rng.exponential(1.5))
        found = equilibria(shocks, *theta)
        np.testing.assert_array_equal(extreme_equilibrium(shocks, *theta, greatest=False), np.min(found, axis=0))
        np.testing.assert_array_equal(extreme_equilibrium(shocks, *theta, greatest=True), np.max(found, axis=0))
        several += len(found) > 1
    assert several > 10


@pytest.mark.parametrize(("alpha", "gamma"), [(-0.5, 1.2), (1.0, 0.3), (-3.0, 6.0)])
def test_bounds_match_enumeration(alpha, gamma):
    np.testing.assert_allclose(triad_bounds(np.array(alpha), np.array(gamma)), reference.triad_bounds(alpha, gamma))


@pytest.mark.parametrize("counts", [[229, 391, 142, 238], [90, 20, 15, 5], [3, 40, 0, 60], [10, 30, 30, 8]])
def test_the_likelihood_ratio_matches_a_numerical_search(counts):
    counts = np.array(counts)
    alpha = np.array([-0.5, 1.0, -3.0, -1.0])
    gamma = np.array([1.2, 0.3, 6.0, 2.0])
    statistic, _ = likelihood_ratio(counts, alpha, gamma)
    expected = [reference.likelihood_ratio(counts, *point) for point in zip(alpha, gamma, strict=True)]
    np.testing.assert_allclose(statistic, expected, atol=1e-5)


def test_known_bounds():
    known = [[0.216623, 0.343162, 0.141887, 0.178097], [0.241175, 0.438841, 0.141887, 0.298329]]
    np.testing.assert_allclose(triad_bounds(np.array(-0.5), np.array(1.2)), known, atol=6e-7)


@pytest.mark.parametrize(("equilibrium", "gamma"), [("least", 1.2), ("greatest", 1.2), ("either", 1.2), ("least", 0.0)])
def test_the_region_covers_the_truth_and_rejects_far_values(equilibrium, gamma):
    rng, settings = np.random.default_rng(1), SmallNetworks(design="static_game", equilibrium=equilibrium, gamma=gamma)
    p_values = np.array(
        [region_test(simulate_counts(settings, rng), np.array([-0.5, 0.5]), np.array([gamma, 1.2])) for _ in range(600)]
    )
    assert stats.binomtest(int((p_values[:, 0] > 0.05).sum()), 600, 0.95, alternative="less").pvalue > 0.001
    assert (p_values[:, 1] < 0.05).mean() > 0.99


@pytest.mark.parametrize("networks", [300, 10**5, 10**8])
def test_the_set_holds_the_truth_and_the_interval_holds_the_set(networks):
    shares = np.mean(triad_bounds(np.array(-0.5), np.array(1.2)), axis=0)
    frame = fit_triads(np.round(networks * shares)).estimates.frame()
    assert (
        np.diff([frame["ci_low"], frame["set_low"], [-0.5, 1.2], frame["set_high"], frame["ci_high"]], axis=0) > 0
    ).all()


def test_shares_that_no_parameters_allow_reject_the_model():
    assert "rejected" in fitted(None, "static_game", dataset=None, counts=[0, 0, 500, 0]).estimates.note[0]
    assert fitted(None, "static_game", dataset=None, counts=[50, 0, 0, 0]).estimates.frame()["ci_low"][0] == -np.inf


def test_density_across_sizes_bounds_gamma(read):
    rng, edges, nodes = np.random.default_rng(2), "g,source,target\n", "g,id\n"
    for group, size in enumerate([2, 3, 5] * 400):
        d = extreme_equilibrium(symmetric(rng.logistic(size=size * (size - 1) // 2), size), -0.5, 1.2, greatest=True)
        edges += "".join(f"{group},{i},{j}\n" for i, j in np.argwhere(d))
        nodes += "".join(f"{group},{node}\n" for node in range(size))
    fit = fitted(
        read({"e": edges, "n": nodes}, edges={"path": "e", "group": "g"}, nodes={"path": "n", "group": "g"})[0],
        "static_game",
    )
    bounds = fit.tables["density_bounds"].set_index("size")
    logit = np.log(bounds["density"] / (1 - bounds["density"]))
    assert bounds.loc[5, "gamma_at_least"] == pytest.approx((logit[5] - logit[2]) / 3)
    assert 0 < bounds["confidence_limit"].max() < min(fit.facts.gamma_at_least, 1.2)
    assert fit.sample.networks_of_three == 400


def test_the_identified_set_has_no_gaps():
    steps = np.diff(identified_set(np.array([229, 391, 142, 238]))["alpha"])
    assert len(steps) > 10
    np.testing.assert_allclose(steps, steps.min(), rtol=1e-6)
