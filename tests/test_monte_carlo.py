import gc
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from helpers import prepared
from netform.examples import few_classrooms, panel, small_school, village
from netform.models import dispatch
from netform.montecarlo.chunks import run_chunk
from netform.montecarlo.replication import compare_with_published
from netform.montecarlo.summary import summarise_draws, summarise_statistics
from netform.study.config import DESIGNS


def run(design, start, stop, **settings):
    ((case, only),) = DESIGNS[design](design=design, **settings).by_case().items()
    return run_chunk(dispatch.replicator_of_design(only), 20160401, "test", case, start, stop)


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


def test_interact_recovers_the_truth():
    settings = {"nodes": 10_000, "degree": 2, "interact": [0.5, -0.5], "estimators": "stable_neighborhood_logit"}
    summary = summarise_draws(run("geometric_panel", 0, 150, **settings)["draws.parquet"])
    assert list(summary["truth"]) == [1, 1, 0.5, -0.5]
    for _, row in summary.iterrows():
        assert_coverage(row)
        assert abs(row["median"] - row["truth"]) < 3.3 * 1.25 * row["sd"] / np.sqrt(150)


@pytest.mark.parametrize(
    "settings", [{}, {"directed": True, "nodes": 80}, {"waves": 3, "persistence": 0.8, "nodes": 80}]
)
def test_degree_heterogeneity_estimators_recover_the_truth(settings):
    estimators = ["tetrad_logit", "joint_mle_corrected", "partial_effects"]
    draws = run("degree_heterogeneity", 0, 250, cases="B.2", estimators=estimators, **settings)["draws.parquet"]
    for _, row in summarise_draws(draws).iterrows():
        assert_coverage(row)
        assert abs(row["mean"] - row["truth"]) < 3.3 * row["sd"] / np.sqrt(250)


def test_estimators_with_reciprocity_recover_the_truth():
    estimators = ["tetrad_logit_small_sample", "joint_mle_corrected", "partial_effects"]
    settings = {"cases": "B.2", "nodes": 40, "directed": True, "reciprocity": 1.5, "estimators": estimators}
    summary = summarise_draws(run("degree_heterogeneity", 0, 200, **settings)["draws.parquet"])
    assert len(summary) == 6
    for _, row in summary.iterrows():
        assert_coverage(row)
        assert abs(row["median"] - row["truth"]) < 3.3 * 1.25 * row["sd"] / np.sqrt(200)


def test_where_coefficients_vary_only_clustered_intervals_cover():
    settings = {"groups": 15, "nodes": 200, "spread": 1.5, "estimators": "stable_neighborhood_logit"}
    summary = summarise_draws(run("many_groups", 0, 150, **settings)["draws.parquet"]).set_index("estimator")
    for _, row in summary.loc["stable_neighborhood_logit"].iterrows():
        assert_coverage(row)
    unclustered = summary.loc["stable_neighborhood_logit_unclustered", "coverage_95"]
    assert (unclustered.to_numpy() < summary.loc["stable_neighborhood_logit", "coverage_95"].to_numpy()).all()


def test_verdicts_are_computed():
    chunk = run("geometric_panel", 0, 40, degree=4)
    draws, statistics = chunk["draws.parquet"], chunk["statistics.parquet"]
    assert set(compare_with_published("geometric_panel", draws, statistics)["case"]) == {"4"}
    shifted = compare_with_published("geometric_panel", draws.assign(estimate=draws["estimate"] + 1), statistics)
    assert set(shifted.query("verdict == 'differs'")["figure"]) == {"mean", "median"}
    assert compare_with_published(None, draws, statistics).empty
    assert [
        DESIGNS["geometric_panel"](design="g", **keys).is_as_published() for keys in ({"degree": 2}, {"nodes": 50})
    ] == [True, False]


@pytest.mark.parametrize(
    ("example", "settings", "replications"),
    [
        (village, {"model": "tetrad_logit", "terms": ["same(religion)", "absdiff(land)"]}, 25),
        (panel, {"model": "stable_neighborhood_logit"}, 25),
        (
            small_school,
            {
                "model": "sequential",
                "terms": "sqdiff(female)",
                "network_effects": [],
                "chains": 1,
                "draws": 1000,
                "simulations": 10,
            },
            6,
        ),
        pytest.param(
            few_classrooms,
            {"model": "meetings", "rounds": 76, "chains": 2, "warmup": 80, "draws": 1000},
            3,
            marks=pytest.mark.on_demand,
        ),
    ],
)
def test_a_design_calibrated_to_a_fit_recovers_that_fit(read, example, settings, replications):
    files = {name: table.to_csv(index=False) for name, table in example.tables(np.random.default_rng(0)).items()}
    keys = {village: {"group": "village"}, few_classrooms: {"group": "class"}}.get(example, {})
    data, _ = read(
        files,
        edges={
            "path": "links.csv",
            **keys,
            **{panel: {"wave": "year"}, few_classrooms: {"wave": "wave"}}.get(example, {}),
        },
        directed=example is few_classrooms,
        nodes={"path": list(files)[1], **keys},
    )
    analysis, context = prepared(data, **settings)
    coefficients = dispatch.estimate(analysis, context).estimates.frame()
    replicate = dispatch.replicator_of_fit(analysis, context, coefficients)
    summary = summarise_draws(run_chunk(replicate, 0, "test", "fit", 0, replications)["draws.parquet"]).query(
        "estimator != 'joint_mle'"
    )
    assert (
        abs(summary["median"] - summary["truth"]) < 3.8 * 1.25 * summary["mean_std_error"] / np.sqrt(replications)
    ).all()
    assert set(summary["term"]) == set(coefficients["term"])


@pytest.mark.parametrize(
    ("design", "settings"),
    [
        ("classrooms", {"homophily": "both", "classes": 6, "rounds": 30, "draws": 20, "link_dependence": True}),
        ("sequential_school", {"nodes": 40, "draws": 20}),
        ("degree_heterogeneity", {"cases": "B.2", "nodes": 60, "directed": True, "reciprocity": 1}),
        ("geometric_panel", {"degree": 2}),
    ],
)
def test_no_arrays_wait_for_the_garbage_collector(design, settings):
    """Jobs seldom collect. A chain that left each sweep's tables in a cycle would fill the memory first."""
    run(design, 0, 1, **settings)  # to import and compile
    gc.collect()
    gc.disable()
    tracemalloc.start()
    try:
        run(design, 0, 1, **settings)
        before, _ = tracemalloc.get_traced_memory()
        gc.collect()
        after, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
        gc.enable()
    assert before - after < 300_000  # bytes; pandas leaves a few small objects
