from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from netform.models.registry import DESIGNS
from netform.montecarlo.chunks import run_chunk
from netform.montecarlo.summary import summarise_draws, summarise_statistics


def run(design, start, stop, **settings):
    ((case, only),) = DESIGNS[design](design=design, **settings).by_case().items()
    return run_chunk(partial(only.code().replicate, only), 20160401, "test", case, start, stop)


def assert_coverage(row):
    """Fails for one true 95% interval in a thousand."""
    fits = row["replications"] - row["failures"]
    assert stats.binomtest(round(row["coverage_95"] * fits), fits, 0.95).pvalue > 0.001, row


def test_chunking_changes_nothing():
    whole, *parts = (
        run("geometric_panel", *span, nodes=500, degree=2)["draws.parquet"] for span in [(0, 6), (0, 2), (2, 6)]
    )
    pd.testing.assert_frame_equal(whole, pd.concat(parts, ignore_index=True), check_exact=True)
    assert whole["estimate"].nunique() > 6


def test_failed_fits_are_counted_and_left_out():
    draws = run("geometric_panel", 0, 60, nodes=300, degree=2, estimators="stable_neighborhood_logit")[
        "draws.parquet"
    ].query("term == 'transitivity'")
    row, fits = summarise_draws(draws).iloc[0], draws[draws["status"] == "ok"]
    assert 0 < row["failures"] == 60 - len(fits) < row["replications"] == 60
    assert (row["mean"], row["coverage_95"]) == pytest.approx((fits["estimate"].mean(), fits["covered_95"].mean()))


def test_stable_neighborhood_logit_recovers_the_truth():
    chunk = run("geometric_panel", 0, 300, degree=2)
    summary = summarise_draws(chunk["draws.parquet"]).set_index("estimator")
    assert summary.loc["dynamic_logit", ["coverage_95", "failures"]].sum(axis=None) == 0
    for _, row in summary.loc["stable_neighborhood_logit"].iterrows():
        assert_coverage(row)
        assert abs(row["median"] - 1) < 3.3 * 1.25 * row["sd"] / np.sqrt(300)
    stable = summarise_statistics(chunk["statistics.parquet"]).set_index("statistic").loc["stable_dyads"]
    assert abs(stable["mean"] - 237.5) < 3.3 * stable["sd"] * np.sqrt(1 / 300 + 1 / 1000)


@pytest.mark.parametrize("settings", [{}, {"directed": True, "nodes": 80}])
def test_degree_heterogeneity_estimators_recover_the_truth(settings):
    estimators = ["tetrad_logit", "joint_mle_corrected", "partial_effects"]
    draws = run("degree_heterogeneity", 0, 250, cases="B.2", estimators=estimators, **settings)["draws.parquet"]
    for _, row in summarise_draws(draws).iterrows():
        assert_coverage(row)
        assert abs(row["mean"] - row["truth"]) < 3.3 * row["sd"] / np.sqrt(250)
