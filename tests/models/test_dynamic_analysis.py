"""The theorem behind the stable-neighborhood logit, its small-sample tools, and its companions."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from scipy.special import expit, log_expit

from helpers import edge_csv, fitted, random_matrix
from netform.base.errors import NetformError
from netform.descriptives.turnover import turnover_table
from netform.models.dynamic.bin_widths import compare_widths
from netform.models.dynamic.cascade import follow
from netform.models.dynamic.dynamic_logit import dynamic_logit
from netform.models.dynamic.settings import LinkCascade, StableNeighborhoodLogit
from netform.models.dynamic.simulate import near_pairs, next_wave, simulate_panel
from netform.models.dynamic.stable.maximum_score import score_by_direction
from netform.models.dynamic.stable.stable_dyads import stable_dyads
from netform.models.dynamic.stable.stable_logit import stable_logit
from netform.networks.network import from_matrix
from netform.reading.settings import Dataset
from reference import dynamic as reference_dynamic

EDGES = {"path": "e", "wave": "wave"}


def test_theorem_1():
    """Swapping a stable dyad's middle waves changes the panel's log likelihood by x'θ, for any pair effects."""
    rng, checked, on_transitivity = np.random.default_rng(0), 0, 0
    for _ in range(3000):
        waves = [random_matrix(rng, size := rng.integers(4, 10), rng.uniform(0.1, 0.5))]
        for change in (0.3, 0.04, 0.04):
            waves.append(abs(waves[-1] - random_matrix(rng, size, change)))
        theta, effects, upper = rng.normal(size=2), rng.normal(0, 2, (size, size)), np.triu_indices(size, 1)

        def log_likelihood(panel, theta=theta, effects=effects, upper=upper):
            return sum(
                log_expit((2 * now - 1) * (theta[0] * last + theta[1] * last @ last + effects))[upper].sum()
                for last, now in pairwise(panel)
            )

        found = stable_dyads([from_matrix(wave) for wave in waves])
        for (i, j), outcome, x in zip(found.pairs, found.outcome, found.x, strict=True):
            swapped = np.array(waves)
            swapped[1:3, i, j] = swapped[1:3, j, i] = outcome, 1 - outcome
            assert log_likelihood(waves) - log_likelihood(swapped) == pytest.approx(
                (2 * outcome - 1) * x @ theta, abs=1e-9
            )
            assert [i, j] in stable_dyads([from_matrix(wave) for wave in swapped]).pairs.tolist()
            checked, on_transitivity = checked + 1, on_transitivity + (x[1] != 0)
    assert checked > 200
    assert on_transitivity > 50


def small_sample(seed, count=40):
    rng = np.random.default_rng(seed)
    x = np.c_[rng.integers(-1, 2, count), rng.integers(-3, 4, count) * (rng.random(count) < 0.5)]
    return x, (rng.random(count) < expit(x @ [1, 0.5])).astype(int)


@pytest.mark.parametrize("firth", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_profile_intervals_and_firth_match_a_grid(seed, firth):
    x, y = small_sample(seed)

    def criterion(theta):
        return reference_dynamic.log_likelihood(x, y, theta, firth)

    result = stable_logit(x, y, firth=firth, profile=True)
    best = optimize.minimize(lambda theta: -criterion(theta), [0, 0], method="Nelder-Mead", tol=1e-10)
    np.testing.assert_allclose(result.estimate, best.x, atol=1e-5)
    grid = np.stack(np.meshgrid(*[np.arange(-2, 5, 0.02)] * 2), axis=-1)
    inside = grid[criterion(grid) > -best.fun - stats.chi2.ppf(0.95, 1) / 2]
    np.testing.assert_allclose(result.interval(0.95), [inside.min(axis=0), inside.max(axis=0)], atol=0.025)


def test_under_separation_a_profile_bound_is_one_sided_and_firth_is_finite():
    x, y = np.array([[1, 0]] * 4 + [[0, 1]] * 3), np.array([1, 1, 1, 0, 1, 1, 1])
    low, high = stable_logit(x, y, profile=True).interval(0.95)
    assert (3 * log_expit(low[1]), high[1]) == (pytest.approx(-stats.chi2.ppf(0.95, 1) / 2), np.inf)
    np.testing.assert_allclose(stable_logit(x, y, firth=True).estimate, np.log([3.5 / 1.5, 3.5 / 0.5]), rtol=1e-6)
    assert list(stable_logit(x[:4], y[:4], firth=True, profile=True).status) == ["ok", "not_identified"]


@pytest.mark.parametrize("seed", range(25))
def test_maximum_score_matches_a_fine_grid(seed):
    x, y = small_sample(seed, seed * 2)
    arcs, angles = score_by_direction(x, y), np.arange(-179.93, 180, 0.1)
    expected = reference_dynamic.maximum_score_criterion(x, y, angles)
    rows = np.searchsorted(arcs["from_angle"], angles) - 1
    np.testing.assert_array_equal(arcs["score"].to_numpy()[rows], expected)
    np.testing.assert_array_equal(arcs["is_maximum"].to_numpy()[rows], expected == expected.max())


@pytest.mark.parametrize("seed", range(8))
def test_dynamic_logit_matches_a_logit_on_all_pairs(seed):
    rng, networks, matrices = np.random.default_rng(seed), [], []
    for _ in range(3):
        d, (absent, silent) = random_matrix(rng, 40, 0.12), rng.permutation(40)[: 2 * (seed % 3)].reshape(2, -1)
        d[7] = d[:, 7] = (np.arange(40) != 7) * (rng.random(40) < 0.8)
        d[absent] = d[:, absent] = 0
        network = from_matrix(np.where(random_matrix(rng, 40, 0.03 * (seed % 2)), np.nan, d))
        network = replace(network, absent=absent, nonrespondents=silent)
        network = replace(network, unobserved=network.unobserved[network.responded[network.unobserved].all(axis=1)])
        seen = np.outer(network.responded, network.responded)
        seen[*network.unobserved.T] = False
        networks.append(network), matrices.append((network.adjacency().toarray(), np.triu(seen, 1)))
    result, sample = dynamic_logit(pairwise(networks))
    estimates, errors, rows = reference_dynamic.dynamic_logit(matrices)
    assert sample.dyad_waves == rows
    np.testing.assert_allclose([result.estimate, result.std_error], [estimates, errors], rtol=1e-6)


def test_the_simulator_follows_the_model():
    rng = np.random.default_rng(1)
    d, pairs = random_matrix(rng, 15, 0.4), np.argwhere(~np.tri(15, dtype=bool)).astype(np.int32)
    thresholds = rng.normal(2, 2, len(pairs))
    found = next_wave(15, pairs, d[*pairs.T] == 1, thresholds, (1.5, 0.7))
    np.testing.assert_array_equal(found, (1.5 * d + 0.7 * d @ d)[*pairs.T] >= thresholds)


@pytest.fixture
def panel(read):
    rng = np.random.default_rng(2)
    networks = simulate_panel(300, near_pairs(300, 4, rng)[1], 4, (1, 0.3), rng)
    return read({"e": edge_csv([network.adjacency().toarray() for network in networks])}, edges=EDGES)[0]


def cascade(panel, **settings):
    fit = fitted(panel, "link_cascade", **{"state_dependence": 2, "periods": 4, "replications": 300} | settings)
    return fit, fit.tables["cascade"].set_index(["outcome", "period"])


def test_without_transitivity_no_other_dyad_changes(panel):
    _, paths = cascade(panel, transitivity=0, pair_effect=-1)
    assert (paths.loc["other_dyads_changed", "share_nonzero"] == 0).all()
    survives = expit(1) - expit(-1)
    for period, mean in paths.loc["own_link", "mean"].items():
        assert stats.binomtest(round(-300 * mean), 300, survives**period).pvalue > 0.001


def test_with_transitivity_a_deletion_only_removes_links(panel):
    _, paths = cascade(panel, transitivity=1, permanent=True)
    assert paths.loc[("other_dyads_changed", 4), "mean"] > 0.2
    np.testing.assert_allclose(paths.loc["other_links", "mean"], -paths.loc["other_dyads_changed", "mean"])


def test_a_cascade_runs_down_a_strip_of_triangles():
    """Links between neighbours always hold; a link that spans two steps needs one of the two shortcuts beside it."""
    pairs = np.array([[0, 1], [0, 2], [0, 3], [0, 4], [1, 2], [2, 3], [3, 4]], np.int32)
    effects = np.array([500, -150, -150, -150, 500, 500, 500])
    settings = LinkCascade(dataset="d", model="m", state_dependence=0, transitivity=200, periods=4, permanent=True)
    linked = np.array([1, 0, 0, 0, 1, 1, 1], bool)
    paths = follow(5, pairs, linked, effects, 0, settings, np.random.default_rng(0))
    assert paths[:, 2].tolist() == [0, -1, -2, -3, -3]


def test_named_links_are_checked(panel):
    pair = list(panel.ids("all", panel.network("all", 3).links[0]))
    assert cascade(panel, transitivity=1, delete=pair)[1].loc[("own_link", 0), "mean"] == -1
    with pytest.raises(NetformError, match="already linked"):
        cascade(panel, transitivity=1, add=pair)
    with pytest.raises(NetformError, match="must be two nodes"):
        cascade(panel, transitivity=1, add=["nobody", pair[0]])


def test_a_single_window_reports_profile_intervals(panel):
    plain, firth = (
        fitted(panel, "stable_neighborhood_logit", firth=choice).estimates.frame() for choice in (False, True)
    )
    assert plain["profile_low"].notna().all()
    assert firth["ci_low"].equals(firth["profile_low"])


def test_turnover_leaves_out_pairs_that_were_not_observed_twice(read):
    file = "wave,source,target,w\n1,a,b,1\n1,a,c,1\n1,b,c,1\n2,a,b,1\n2,b,c,NA\n2,c,d,1\n2,a,d,1\n"
    table = turnover_table(read({"e": file}, edges=EDGES | {"link": "w"})[0])
    assert table.to_numpy().tolist() == [["all", 1, 2, 2, 1, 1, 0.25, 1]]


def test_each_bin_width_equals_a_dataset_binned_that_way(read):
    rng = np.random.default_rng(3)
    events = pd.DataFrame({"t": rng.integers(120, size=3000), "source": rng.integers(150, size=3000)})
    files, time = {"e": events.assign(target=events.source + 500).to_csv(index=False)}, {"column": "t", "width": 4}
    wide = fitted(read(files, edges={"path": "e", "time": time | {"width": 8}})[0], "stable_neighborhood_logit")
    analysis = StableNeighborhoodLogit(dataset="d", model="stable_neighborhood_logit", widths=[4, 8, 100])
    table = compare_widths(analysis, Dataset(edges={"path": "e", "time": time}))["bin_widths.parquet"].set_index(
        "width"
    )
    assert table.loc["8", "estimate"].iloc[0] == wide.estimates.estimate[0] != table.loc["4", "estimate"].iloc[0]
    assert "four consecutive waves" in table.loc["100", "note"].iloc[0]
