import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.special import log_expit

from helpers import edge_csv, fitted, random_matrix, random_problem
from netform.base.errors import NetformError
from netform.base.odds import fill_odds
from netform.models.fitting.logit import logit_sums
from netform.models.fitting.newton import add_up
from netform.models.heterogeneity.tetrads.criterion import Sharing
from netform.models.heterogeneity.tetrads.listing import count_cycles, list_cycles
from netform.models.heterogeneity.tetrads.logit import tetrad_logit
from netform.models.heterogeneity.tetrads.patterns import Patterned
from netform.models.heterogeneity.tetrads.rectangles import Rectangular
from netform.models.heterogeneity.tetrads.routes import criterion_of
from netform.models.heterogeneity.tetrads.streamed import Streamed
from netform.models.terms.dyads import ABSDIFF, ALTER, EGO, PRODUCT, SAME, SQDIFF, SUM, dense
from netform.models.terms.samples import Column, sample_of
from netform.networks.network import from_matrix
from reference import tetrads as reference
from reference.logit import logit

both_kinds = pytest.mark.parametrize("directed", [False, True])


def test_rows_follow_each_function():
    x = np.random.default_rng(0).integers(4, size=6) * 1.5
    kinds = [SAME, ABSDIFF, SQDIFF, PRODUCT, SUM, EGO, ALTER]
    w, _ = dense(sample_of(from_matrix(np.zeros((6, 6)), True), [Column(kind, x) for kind in kinds]).dyads)
    i, j = np.meshgrid(x, x, indexing="ij")
    np.testing.assert_allclose(w.transpose(1, 0, 2), [i == j, abs(i - j), (i - j) ** 2, i * j, i + j, i, j])


def test_polynomial_exponential():
    index, odds = np.linspace(-300, 300, 10_001), np.empty(10_001)
    assert fill_odds(index, np.ones_like(index), odds, len(index))
    np.testing.assert_allclose(odds, np.exp(index), rtol=2e-12)
    assert not fill_odds(index * 1.01, np.ones_like(index), odds, len(index))


@both_kinds
@pytest.mark.parametrize("seed", range(8))
def test_listing_matches_the_definition(seed, directed):
    rng = np.random.default_rng(seed)
    sample, d, w = random_problem(rng, rng.integers(4, 11), directed, unobserved=0.1 * (seed % 2), density=rng.random())
    expected = dict(reference.cycles(d, w, directed))
    counted = count_cycles(sample)
    found = dict(zip(*(map(tuple, part) for part in list_cycles(sample, counted.cycles)[:2]), strict=True))
    assert counted.cycles == len(expected)
    assert found.keys() == expected.keys()
    np.testing.assert_allclose([found[key] for key in expected], list(expected.values()), atol=1e-12)
    assert directed or counted.tetrads == len({frozenset(agents) for agents in expected})


@both_kinds
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("small_sample", [False, True])
def test_estimates_match_the_definition(seed, directed, small_sample):
    rng = np.random.default_rng(seed)
    scales = (1e6, 1e-6, 1, 1e4) if seed % 3 == 0 else (1, 1, 1, 1)
    problems = [random_problem(rng, size, directed, 0.06 * (seed % 2), scales) for size in (14, 11, 3)]
    result = tetrad_logit([sample for sample, *_ in problems], list("abcd"), small_sample=small_sample)
    expected = reference.tetrad_logit([dense_form for _, *dense_form in problems], directed, small_sample)
    np.testing.assert_allclose([result.estimate, result.std_error], expected, rtol=1e-6)


@both_kinds
@pytest.mark.parametrize("size", [1.0, 400.0])
@pytest.mark.parametrize("route", [Streamed, Rectangular])
def test_sums_hold_across_tiles_and_where_odds_would_overflow(route, size, directed):
    sample, *_ = random_problem(np.random.default_rng(1), 300, directed, unobserved=0.02, density=0.012)
    beta, x = size * np.array([0.3, -0.5, 1, 0.2]), list_cycles(sample, count_cycles(sample).cycles)[1]
    found, expected = (
        add_up([task() for task in route(sample).derivative_tasks(beta)]),
        logit_sums(x, np.ones(len(x)), beta),
    )
    np.testing.assert_allclose(found.gradient, expected.gradient, rtol=1e-8)
    np.testing.assert_allclose(found.information, expected.information, rtol=1e-7)
    if size == 1:  # beyond that, the odds are capped
        criterion = sum(task() for task in route(sample).criterion_tasks(beta))
        assert criterion == pytest.approx(log_expit(x @ beta).sum(), rel=1e-10)


@pytest.mark.parametrize(
    ("directed", "sharing"),
    [
        (False, Sharing(diagonals=True, both_directions=False)),
        (False, Sharing(diagonals=False, both_directions=False)),
        (True, Sharing(diagonals=False, both_directions=False)),
        (True, Sharing(diagonals=False, both_directions=True)),
    ],
)
def test_the_three_routes_agree(directed, sharing):
    rng = np.random.default_rng(2)
    d, x = random_matrix(rng, 150, 0.3, directed), rng.integers(3, size=150) * 1.0
    d[random_matrix(rng, 150, 0.05, directed) == 1] = np.nan
    sample, beta = sample_of(from_matrix(d, directed), [Column(SAME, x), Column(PRODUCT, x)]), np.array([0.4, -0.2])
    routes = [criterion_of(sample), Streamed(sample), Rectangular(sample)]
    assert isinstance(routes[0], Patterned)
    found = [
        np.vstack(
            [
                *add_up([task() for task in route.derivative_tasks(beta)])[:2],
                route.meat(sum(task() for task in route.score_tasks(beta, sharing)), sharing),
                sum(task() for task in route.own_square_tasks(beta)),
            ]
        )
        for route in routes
    ]
    np.testing.assert_allclose(found[:2], found[1:], rtol=1e-9)


def test_the_small_sample_variance_falls_back_just_where_it_is_not_positive():
    rng = np.random.default_rng(0)
    fell_back, collapsed = [], []
    for _ in range(40):
        d, x = random_matrix(rng, 7, 0.4), rng.normal(size=7)
        samples = [sample_of(from_matrix(d), [Column(ABSDIFF, x)])]
        usual, small = (tetrad_logit(samples, ["x"], small_sample=flag) for flag in (False, True))
        if usual.ok.all():
            with np.errstate(invalid="ignore"):
                _, expected = reference.tetrad_logit([(d, abs(x[:, None] - x)[..., None])], small_sample=True)
            fell_back.append(not expected[0] > 1e-6)
            assert small.std_error == pytest.approx(usual.std_error if fell_back[-1] else expected)
            assert any("not positive definite" in warning for warning in small.warnings) == fell_back[-1]
            assert (small.method is None) == fell_back[-1]
            if not fell_back[-1]:
                rows = np.array([x for _, x in reference.cycles(d, abs(x[:, None] - x)[..., None])])
                _, inverse, scores = logit(rows, 1.0)
                collapsed.append(expected[0] ** 2 < (inverse @ scores.T @ scores @ inverse)[0, 0])
                assert any("implausibly small" in warning for warning in small.warnings) == collapsed[-1]
    assert set(fell_back) == set(collapsed) == {False, True}


def test_threads_change_nothing():
    sample, *_ = random_problem(np.random.default_rng(3), 170)
    one, two = (tetrad_logit([sample], list("abcd"), threads).frame() for threads in (1, 2))
    pd.testing.assert_frame_equal(one, two, check_exact=True)


@pytest.fixture
def village(read):
    """Reads one random village, under any names for its nodes and with any changes to their attributes."""
    rng = np.random.default_rng(4)
    d = random_matrix(rng, 25, 0.25)
    nodes = pd.DataFrame(
        {"land": rng.random(25), "religion": rng.choice(["a", "b", "None"], 25), "year": rng.normal(size=25)}
    )
    nodes = nodes.assign(acres=2.471 * nodes.land, shifted=nodes.year + 1e7, leader=0)
    nodes.loc[np.argwhere(d)[0], "leader"] = 1

    def village(names=range(25), shuffle=None, **changes):
        table = nodes.assign(id=names, **changes).sample(frac=1, random_state=shuffle or 0)
        files = {"e.csv": edge_csv([d], names, shuffle), "n.csv": table.to_csv(index=False)}
        return read(files, nodes="n.csv")[0]

    return village


def test_relabelling_and_shuffling_change_nothing(village):
    rng, terms = np.random.default_rng(5), ["absdiff(land)", "same(religion)", "product(religion)"]
    names = [f"h{number}" for number in rng.permutation(25)]
    before, after = (fitted(panel, "tetrad_logit", terms=terms) for panel in (village(), village(names, rng)))
    pd.testing.assert_frame_equal(before.estimates.frame(), after.estimates.frame(), rtol=1e-7)
    assert before.report("a") == after.report("a")


def test_stored_tetrads_give_the_estimates_in_a_plain_logit(village):
    terms = ["absdiff(land)", "same(religion)"]
    table = fitted(village(), "tetrad_logit", terms=terms).extract.make_table()
    theirs = sm.Logit(table["outcome"], table[terms]).fit(disp=0).params
    fit = fitted(village(), "tetrad_logit", terms=terms, max_stored_terms=10)
    np.testing.assert_allclose(fit.estimates.estimate, theirs, rtol=1e-7)
    assert (fit.sample.terms, fit.facts.terms_stored) == (len(table), False)


@pytest.mark.parametrize(
    ("terms", "status", "cause"),
    [
        (["sum(land)"], "not_identified", "absorb"),
        (["absdiff(land)", "absdiff(acres)"], "not_identified", "collinear with 'absdiff(acres)'"),
        (["product(leader)"], "separated", "perfectly"),
    ],
)
def test_a_term_without_an_estimate_says_why_and_spares_the_others(village, terms, status, cause):
    result = fitted(village(), "tetrad_logit", terms=[*terms, "same(religion)"]).estimates
    assert list(result.status) == [status] * len(terms) + ["ok"]
    assert cause in result.note[0]
    assert np.isnan(result.estimate[:-1]).all()


def test_a_large_mean_costs_a_product_no_digits(village):
    plain, shifted = (fitted(village(), "tetrad_logit", terms=f"product({x})").estimates for x in ("year", "shifted"))
    np.testing.assert_allclose(plain.estimate, shifted.estimate, rtol=1e-6)


def test_two_blank_attributes_are_not_the_same(village):
    fit = fitted(village(religion=["", "", *"abc" * 7, "a", "b"]), "tetrad_logit", terms="same(religion)")
    whole, dropped = fitted(village(), "tetrad_logit", terms="same(religion)"), fit.dropped
    assert (dropped.agents_without_an_observed_dyad, dropped.dyads_with_a_missing_covariate) == (2, 47)
    assert fit.sample.terms + dropped.terms_with_a_missing_covariate == whole.sample.terms


@pytest.mark.parametrize("edges", ["1,2\n", "1,2\n1,3\n1,4\n", "1,2\n3,4\n"])
def test_tiny_networks_give_a_status(read, edges):
    panel, _ = read({"e.csv": edges, "n.csv": "id,x\n1,1\n2,4\n3,2\n4,3\n"}, nodes="n.csv")
    assert fitted(panel, "tetrad_logit", terms="absdiff(x)").estimates.status[0] in ("not_identified", "separated")


@pytest.mark.parametrize(
    ("term", "message"),
    [
        ("absdiff(lnad)", "Did you mean 'land'"),
        ("land", "not a dyad column"),
        ("absdiff(religion)", "the column is text"),
        ("absdiff(log(leader))", "23 values are zero or negative"),
    ],
)
def test_unusable_terms_are_refused(village, term, message):
    with pytest.raises(NetformError, match=message):
        fitted(village(), "tetrad_logit", terms=term)
