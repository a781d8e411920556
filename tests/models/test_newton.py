from collections import Counter
from functools import partial

import numpy as np
import pytest
import statsmodels.api as sm

from netform.models.fitting.logit import logit_sums
from netform.models.fitting.newton import maximise
from reference.logit import estimable, logit, perfectly_predicted


def fit(rows):
    optimum = maximise(partial(logit_sums, rows, np.ones(len(rows))), np.zeros(rows.shape[1]), len(rows))
    return optimum.estimates(list("abcd")[: rows.shape[1]], optimum.inverse_information, "does not vary")


def test_matches_statsmodels():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(300, 3))
    y = x @ [1, -2, 0] > rng.logistic(size=300)
    ours, theirs = fit(x * (2 * y - 1)[:, None]), sm.Logit(y, x).fit(disp=0, tol=1e-12)
    np.testing.assert_allclose([ours.estimate, ours.std_error], [theirs.params, theirs.bse], rtol=1e-6)


def test_verdicts_agree_with_linear_programming():
    rng, seen = np.random.default_rng(1), Counter()
    for _ in range(500):
        shape = rng.integers(1, 14), rng.integers(1, 5)
        rows = rng.integers(-2, 4, shape) * (rng.random(shape) < 0.6) * 1.0
        scale = 10.0 ** rng.integers(-6, 7, shape[1])
        rest = rows[~perfectly_predicted(rows)]
        expected = np.select([~estimable(rows), ~estimable(rest)], ["not_identified", "separated"], "ok")
        result = fit(rows * scale)
        assert list(result.status) == list(expected), rows
        seen.update(expected)
        if (ok := expected == "ok").any():
            basis = np.linalg.svd(rest)[2][: np.linalg.matrix_rank(rest)].T
            beta, inverse, _ = logit(rest @ basis, 1.0)
            np.testing.assert_allclose((result.estimate * scale)[ok], (basis @ beta)[ok], atol=1e-6)
            np.testing.assert_allclose(
                (result.std_error * scale)[ok] ** 2, np.diag(basis @ inverse @ basis.T)[ok], 1e-5
            )
        assert np.isnan(result.estimate[~ok]).all()
    assert min(seen.values()) > 50


@pytest.mark.parametrize("outlier", [1e3, 1e6, 1e9])
def test_an_outlier_is_not_mistaken_for_separation(outlier):
    rows = np.random.default_rng(2).normal(0.5, 1, (200, 2))
    without = fit(rows[1:])
    rows[0, 0] = outlier
    np.testing.assert_allclose(fit(rows).estimate, without.estimate, rtol=1e-6)


def test_notes_name_the_other_terms():
    x = np.random.default_rng(3).normal(size=(50, 3))
    result = fit(np.c_[x[:, :2], x[:, 0] - x[:, 1], x[:, 2]])
    assert result.status == ["not_identified"] * 3 + ["ok"]
    assert result.note[0] == "collinear with 'b', 'c'"


@pytest.mark.parametrize("pairs", [1e4, 1e7, 1e12])
@pytest.mark.parametrize("kept", [0.5, 0.9, 0.9999])
def test_rare_outcomes_do_not_throw_the_search_off(pairs, kept):
    """From the intercept alone, Newton's first step is thousands of times too long."""
    rows, weights = (
        np.array([[1, 0], [-1, 0], [1, 1], [-1, -1.0]]),
        np.array([100, pairs, 1e4 * kept, 1e4 * (1 - kept)]),
    )
    optimum = maximise(partial(logit_sums, rows, weights), np.array([np.log(1e4 / pairs), 0]), 1e4)
    assert optimum.ok.all()
    np.testing.assert_allclose(np.cumsum(optimum.beta), np.log([100 / pairs, kept / (1 - kept)]), atol=1e-7)


@pytest.mark.parametrize(("variance", "cause"), [(-0.1, "negative"), (-1e-20, "too few"), (0.0, "too few")])
def test_a_zero_or_negative_variance_gives_its_cause(variance, cause):
    optimum = maximise(partial(logit_sums, np.array([[1.0], [-1.0]]), np.ones(2)), np.zeros(1), 2)
    result = optimum.estimates(["a"], np.array([[variance]]), "does not vary")
    assert (result.status[0], cause in result.note[0]) == ("not_identified", True)
