from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import optimize, stats
from scipy.special import softmax

from helpers import fitted
from netform.base.errors import NetformError
from netform.examples import classrooms
from netform.models.fitting.posterior import diagnostics
from netform.models.fitting.prior import Prior
from netform.models.meetings import exact
from netform.models.meetings.abc import approximate_posterior
from netform.models.meetings.calibration import class_sizes, paper_specification, simulate_classrooms
from netform.models.meetings.counterfactuals import regrouped_panel
from netform.models.meetings.data import classes_of, game_of
from netform.models.meetings.game import simulate, total_utility
from netform.models.meetings.likelihood import flips_of
from netform.models.meetings.modes import log_likelihood_gain, other_mode
from netform.models.meetings.sampler import GivenFlips, _Chain, _shortest_flips, sample_posterior
from netform.models.meetings.settings import Abc, Meetings
from reference import meetings as reference

FULL = {"meeting": ["x", "linked", "unlinked(z)"], "direct": "x", "mutual": "x", "indirect": "x", "popularity": "z"}


def tiny_game(rng, size, copies=1, symmetric=False, **terms):
    settings = Meetings.model_validate({"dataset": "d", "model": "meetings"} | (terms or FULL))
    w, before = rng.normal(size=(len(settings.covariates()), size, size)), rng.random((size, size)) < 0.5
    w = w + w.transpose(0, 2, 1) if symmetric else w
    return game_of(
        settings,
        {term: [term] for term in settings.covariates()},
        [(w, ~np.eye(size, dtype=bool), before, before)] * copies,
    )


def states_of(game, links):
    cells = np.flatnonzero(game.matrices(game.groups.active)[0])
    return links.reshape(len(game.groups.sizes), -1)[:, cells] @ (1 << np.arange(len(cells)))


def assert_drawn_from(states, chances):
    """States too rare for the chi-squared test are pooled."""
    counts, expected = np.bincount(states, minlength=len(chances)), len(states) * chances
    common = expected > 10
    assert (
        stats.chisquare(
            *(np.append(each[common][1:], each[~common].sum() + each[common][0]) for each in (counts, expected))
        ).pvalue
        > 0.001
    )


def test_terms_enter_the_parts_that_the_config_names():
    game = tiny_game(np.random.default_rng(0), 3)
    theta, (one, x, z) = dict(zip(game.terms, np.arange(1.0, 12), strict=True)), game.covariates
    assert list(theta)[:4] == ["meeting:x", "meeting:linked", "meeting:unlinked(z)", "direct:intercept"]
    expected = [x + 3 * z, x + 2 * one, 4 * one + 5 * x, 6 * one + 7 * x, 8 * one + 9 * x, 10 * one + 11 * z]
    np.testing.assert_allclose(game.indices(np.array(list(theta.values()))), expected)


def test_transition_matrix_and_utility_match_the_definition():
    rng = np.random.default_rng(1)
    game, theta = tiny_game(rng, 3), rng.normal(size=11)
    expected = reference.transition_matrix(3, *game.matrices(game.indices(theta))[0])
    np.testing.assert_allclose(exact.transition_matrix(game, theta, 0).toarray(), expected, atol=1e-14)
    game = tiny_game(rng, 7)
    (indices,), (g,) = game.matrices(game.indices(theta)), game.matrices(game.before)
    expected = sum(reference.utility(g, i, *indices[2:]) for i in range(7))
    assert total_utility(game.groups, game.indices(theta), game.before) == pytest.approx(expected)


@pytest.mark.parametrize(("size", "rounds"), [(3, 1), (3, 6), (4, 4)])
def test_the_simulator_matches_the_transition_matrix(size, rounds):
    rng = np.random.default_rng(2)
    game, theta = tiny_game(rng, size, 30_000), rng.normal(0, 0.6, 11)
    matrix = exact.transition_matrix(game, theta, 0)
    chances = np.eye(1, matrix.shape[0], exact.state_of(game, 0, game.before))[0]
    for _ in range(rounds):
        chances = chances @ matrix
    assert_drawn_from(states_of(game, simulate(game, theta, rounds, rng)), chances)


def test_the_long_run_law_is_the_potentials():
    rng = np.random.default_rng(3)
    game, theta = (
        tiny_game(rng, 3, 20_000, True, meeting="z", direct="x", mutual="x", indirect="x"),
        rng.normal(0, 0.4, 7),
    )
    indices = game.matrices(game.indices(theta))[0]
    law = softmax([reference.potential(g, *indices[2:5]) for g in reference.networks(3)])
    np.testing.assert_allclose(law @ exact.transition_matrix(game, theta, 0), law)
    assert_drawn_from(states_of(game, simulate(game, theta, 400, rng)), law)


@pytest.mark.parametrize("rounds", [range(30, 31), range(20, 60)])
def test_the_gradient_matches_differences(rounds):
    rng = np.random.default_rng(4)
    game, theta = tiny_game(rng, 6, 3), rng.normal(0, 0.3, 11)
    game = replace(game, after=simulate(game, theta, 30, rng))
    likelihood = GivenFlips(game, _shortest_flips(game, rng), rounds)
    np.testing.assert_array_equal(flips_of(likelihood.paths(theta, rng)[1]).cells, likelihood.flips.cells)
    np.testing.assert_allclose(
        likelihood(theta)[1], optimize.approx_fprime(theta, lambda at: likelihood(at)[0], 1e-7), atol=1e-4
    )


@pytest.fixture(scope="module")
def tiny_study():
    """Four networks of three, with their likelihood at draws from the prior for each number of rounds up to 9."""
    rng = np.random.default_rng(5)
    game = tiny_game(rng, 3, 4, meeting=["linked", "unlinked(z)"], direct=[], mutual=[], indirect=[])
    game = replace(game, after=simulate(game, np.array([0.5, -1, 0.5, 1, -0.5]), 7, rng))
    thetas, likelihoods = rng.normal(size=(20_000, 5)), []
    for batch in np.split(thetas, 10):
        indices = np.stack([game.matrices(game.indices(theta))[0] for theta in batch], axis=-1)
        matrix, chances = reference.transition_matrix(3, *indices), np.zeros((64, len(batch)))
        chances[states_of(game, game.before)[0]] = 1
        likelihoods.append(
            [
                (chances := np.einsum("at,abt->bt", chances, matrix))[states_of(game, game.after)].prod(axis=0)
                for _ in range(9)
            ]
        )
    return game, thetas, np.concatenate(likelihoods, axis=1)


def exact_moments(tiny_study, rounds):
    _, thetas, likelihoods = tiny_study
    weights = likelihoods[rounds.start - 1 : rounds.stop - 1] / likelihoods[rounds.start - 1 : rounds.stop - 1].sum()
    values = np.column_stack([thetas, thetas**2, np.array(rounds) @ weights / weights.sum(axis=0)])
    mean = weights.sum(axis=0) @ values
    return mean, weights.sum(axis=0) ** 2 @ (values - mean) ** 2


@pytest.mark.parametrize("rounds", [range(7, 8), range(4, 10)])
def test_the_sampler_matches_the_exact_posterior(tiny_study, rounds):
    game, thetas, likelihoods = tiny_study
    assert exact.log_likelihood(game, thetas[0], 7) == pytest.approx(np.log(likelihoods[6, 0]))
    settings = Meetings(dataset="d", model="meetings", draws=10_000)
    draws = sample_posterior(game, Prior(np.zeros(5), np.ones(5)), rounds, settings, np.random.default_rng(6))
    values, (mean, variance) = (
        np.column_stack([draws[:, :5], draws[:, :5] ** 2, draws[:, 5]]),
        exact_moments(tiny_study, rounds),
    )
    error = np.sqrt(variance + np.nan_to_num(values.var(axis=0) / diagnostics(values[None]).ess))
    assert (abs(values.mean(axis=0) - mean) <= 3.8 * error + 1e-9).all()
    assert error.max() < 0.08


@pytest.mark.parametrize("gap", [0, 4])
def test_a_second_mode_is_found_only_where_there_is_one(gap):
    centres, prior = np.array([[0.0, 0], [gap, gap]]), Prior(np.zeros(2), np.full(2, 1e3))

    def mixture(theta):
        heights = -((theta - centres) ** 2).sum(axis=1) / 2
        return np.logaddexp(*heights), softmax(heights) @ (centres - theta)

    found = other_mode(np.array([0.3, -0.2]), [np.full(2, -3.0), np.full(2, 3.0)], mixture, np.eye(2), prior)
    assert found == (pytest.approx(centres[1], abs=0.02) if gap else None)


def test_integrating_the_score_gives_the_exact_likelihood_ratio(tiny_study):
    game, rng, start, end = tiny_study[0], np.random.default_rng(0), np.zeros(5), np.array([2.0, 1, -2, -1, 1])
    chain = _Chain(game, Prior(np.zeros(5), np.ones(5)), range(7, 8), 0, start, _shortest_flips(game, rng))
    gains = [log_likelihood_gain(start, end, lambda theta: chain.score(theta, rng), 100) for _ in range(20)]
    truth = exact.log_likelihood(game, end, 7) - exact.log_likelihood(game, start, 7)
    assert abs(np.mean(gains) - truth) < 3.8 * stats.sem(gains) < abs(truth) / 5


@pytest.mark.parametrize("adapt", [False, True])
def test_abc_at_zero_tolerance_is_exact(adapt):
    """One pair of agents, where a simulation often equals the data."""
    rng = np.random.default_rng(7)
    game = tiny_game(rng, 2, 3, direct=[], mutual=False, indirect=False)
    game, grid = replace(game, after=np.tile(np.array([0, 1, 1, 0], np.uint8), 3)), np.linspace(-5, 5, 201)
    posterior = softmax([exact.log_likelihood(game, np.array([theta]), 6) - theta**2 / 2 for theta in grid])
    settings = Abc(simulations=20_000, kernel="sharp", distance="hamming", adapt=adapt)
    found = approximate_posterior(game, Prior(np.zeros(1), np.ones(1)), range(6, 7), settings, rng)
    assert found.tolerance == 0
    assert abs(found.weights @ found.draws[:, 0] - posterior @ grid) < 3.3 * found.draws[:, 0].std() / np.sqrt(
        found.effective_size
    )


def test_simulated_classrooms_have_the_papers_size():
    sizes = class_sizes(161, np.random.default_rng(8))
    assert (sizes.sum(), sizes @ (sizes - 1)) == (1589, 17_736)
    assert len(simulate_classrooms(*paper_specification(), 2, 5, np.random.default_rng(8))[1].terms) == 25


@pytest.fixture
def school(read):
    tables = classrooms.tables(np.random.default_rng(9), 8)
    tables["pupils.csv"]["answered"] = np.arange(len(tables["pupils.csv"])) % 20 != 0
    panel, _ = read(
        {name: table.to_csv(index=False) for name, table in tables.items()},
        edges={"path": "links.csv", "group": "class", "wave": "wave"},
        nodes={"path": "pupils.csv", "group": "class", "id": "pupil", "responded": "answered"},
        dyads={"path": "pairs.csv", "group": "class", "symmetric": True},
        directed=True,
    )
    return panel, tables


REGROUP = {"by": "cognitive", "within": ["grade"], "list_order": "alphabetical", "list_distance": "list_distance"}
QUICK = {
    "meeting": ["unlinked(list_distance)"],
    "direct": ["absdiff(girl)", "absdiff(cognitive)"],
    "chains": 1,
    "warmup": 50,
    "draws": 40,
    "simulations": 10,
}


@pytest.mark.filterwarnings("ignore:The design matrix is rank-deficient")
def test_the_reduced_form_matches_statsmodels(school):
    panel, tables = school
    fit, pupils = fitted(panel, "meetings", rounds=76, regroup=REGROUP, **QUICK), tables["pupils.csv"].query("answered")
    pairs = pupils.merge(pupils, on="class").query("pupil_x != pupil_y")
    named = set(tables["links.csv"].query("wave == 2").drop(columns="wave").itertuples(index=False, name=None))
    pairs = pairs.assign(
        y=[float(key in named) for key in zip(pairs["class"], pairs.pupil_x, pairs.pupil_y, strict=True)],
        g=pairs["class"],
    )
    formula = (
        "y ~ I(abs(girl_x - girl_y)) + I(abs(cognitive_x - cognitive_y)) + C(100 * g + pupil_x) + C(100 * g + pupil_y)"
    )
    theirs = smf.ols(formula, pairs).fit(cov_type="cluster", cov_kwds={"groups": pairs.g, "use_correction": False})
    ours = fit.tables["reduced_form"].query("model == 'with_effects'")
    np.testing.assert_allclose(
        ours[["estimate", "std_error"]].T, [theirs.params.iloc[-2:], theirs.bse.iloc[-2:] * np.sqrt(8 / 7)], 1e-6
    )
    assert (fit.facts["dropped"]["nonrespondents"], fit.sample["ordered_pairs"]) == (4, len(pairs))
    assert list(fit.tables["utility"]["scenario"].unique()) == ["as_estimated", "unbiased_meetings", "regrouped"]
    assert set(fit.estimates.status) == {"not_converged"}


def test_regrouping_sorts_pupils_keeps_sizes_and_redraws_the_list(school):
    panel, settings = (
        school[0],
        Meetings.model_validate({"dataset": "d", "model": "meetings", "regroup": REGROUP} | QUICK),
    )
    classes = classes_of(settings, panel)
    new = regrouped_panel(panel, classes, settings.regroup)
    assert Counter(new.nodes["group"]) == {group: len(nodes) for group, nodes in classes.members.items()}
    assert all(grade["cognitive"].is_monotonic_increasing for _, grade in new.nodes.groupby("grade"))
    places = new.nodes.groupby("group")["alphabetical"].rank().to_numpy()
    np.testing.assert_array_equal(
        new.dyads["list_distance"], abs(places[new.dyads["source"]] - places[new.dyads["target"]])
    )

    def named(each, rows):
        return set(zip(*(each.nodes["alphabetical"].iloc[rows[end]] for end in ("source", "target")), strict=True))

    assert named(new, new.edges) == named(panel, panel.edges.query("wave == 0")) & named(new, new.dyads) != set()


def test_rounds_and_identification_are_checked(school):
    with pytest.raises(NetformError, match="a round changes at most one"):
        fitted(school[0], "meetings", rounds=3, **QUICK)
    with pytest.raises(NetformError, match="new classmates lack"):
        fitted(school[0], "meetings", rounds=76, regroup={"by": "age"}, **QUICK)
    same = {"meeting": ["absdiff(girl)", "same(grade)"], "direct": ["absdiff(girl)", "same(grade)"]}
    fit = fitted(school[0], "meetings", rounds="estimate", method="abc", abc={"simulations": 1000}, **QUICK | same)
    assert fit.sample["rounds"] == fit.facts["most_changed_links"]
    assert sum("functional form" in warning or "lower bound" in warning for warning in fit.warnings) == 2
    assert pd.Series(fit.estimates.status, fit.estimates.terms)["meeting:same(grade)"] == "not_identified"
