"""Whole studies, from raw files to tables."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest

from netform.descriptives.summary import TRIADS


def coefficients(project, analysis):
    return pd.read_parquet(project / f"results/estimates/{analysis}/coefficients.parquet")


def fit(project, analysis):
    return json.loads((project / f"results/estimates/{analysis}/fit.json").read_text())


def test_the_default_study_recovers_its_truth_and_then_rests(project, compile_tables):
    cuts = {
        "replications: 1000": "replications: 3",
        "[B.1, B.2, B.3, B.4]": "[B.3]",
        "[2, 3, 4]": "[2]",
        "chains: 2": "chains: 1",
    }
    for old, new in (cuts | {"draws: 2000": "draws: 150\n    simulations: 10", "warmup: 150": "warmup: 50"}).items():
        project.edit("config.yaml", old, new)
    project.run("all", "extras", *["pdf"] * bool(shutil.which("pdflatex")))
    for analysis, truth in {"homophily": [-0.8, 1.5, 0.6, -0.2], "dynamics": [1, 1]}.items():
        found = coefficients(project, analysis)
        assert (abs(found["estimate"] - truth) < 3.5 * found["std_error"]).all()
        assert "simulated" in (project / f"results/tables/estimates_{analysis}.tex").read_text()
    assert "simulated" not in (project / "results/tables/estimates_factions.tex").read_text()
    assert set(pd.read_parquet(project / "results/monte_carlo/graham_2016/summary.parquet")["replications"]) == {3}
    for folder in (project / "results/estimates").iterdir():
        found = coefficients(project, folder.name)
        covariance = pd.read_parquet(folder / "covariance.parquet").set_index("term")
        assert list(covariance.index) == list(covariance) == list(found["term"])
        np.testing.assert_allclose(np.diag(covariance), found["std_error"] ** 2, err_msg=folder.name)
        assert ("p_value" in found) == (folder.name not in ("small_school", "few_classrooms", "cascade"))
    assert "common coefficients" in (project / "results/tables/posterior_few_classrooms.tex").read_text()
    assert "Effective clusters" in (project / "results/tables/reduced_form_few_classrooms.tex").read_text()
    assert "Nothing to be done" in project.run()
    compile_tables(path.read_text() for path in sorted((project / "results/tables").glob("[!n]*.tex")))


def test_real_networks_give_the_known_figures(project, shared):
    (project / "data/raw").symlink_to(shared)
    targets = [
        "results/descriptives/nyakatoke/summary.parquet",
        "results/estimates/copenhagen_dynamics/bin_widths.parquet",
    ]
    analyses = [
        "nyakatoke_tetrad",
        "nyakatoke_joint",
        "nyakatoke_clustering",
        "karnataka_tetrad",
        "copenhagen_dynamics",
    ]
    targets += [f"results/estimates/{name}/coefficients.parquet" for name in analyses]
    project.run(
        *targets, "--configfile", *(f"data/configs/{name}.yaml" for name in ("nyakatoke", "copenhagen", "karnataka"))
    )
    assert not (project / "results/panels/karate").exists()

    summary = pd.read_parquet(project / targets[0]).iloc[0]
    assert list(summary[["nodes", "links", *TRIADS]]) == [119, 490, 221_189, 48_245, 4_070, 315]
    assert summary["transitivity"] == pytest.approx(0.188435, abs=5e-7)

    def described(name):
        return pd.read_parquet(project / f"results/descriptives/nyakatoke/{name}.parquet")

    assert list(described("distances")["pairs"]) == [490, 2666, 3298, 557, 10]
    assert list(described("triads")["random_share"].round(4)) == [0.8049, 0.1812, 0.0136, 0.0003]
    assert list(described("centrality")["social_multiplier"].agg(["min", "max"]).round(6)) == [1.036944, 2.067759]
    null = pd.read_parquet(project / "results/estimates/nyakatoke_clustering/tests.parquet").iloc[0]
    assert [null["null_mean"], null["null_sd"]] == pytest.approx([0.105, 0.007], abs=0.0005 + 3.3 * 0.007 / 1000**0.5)
    assert 0 < null["p_value"] < 0.01
    known = {
        "nyakatoke_tetrad": (
            [-0.00296812, 1.9439969, 0.4095632, -0.0045465, -0.1239115],
            [0.00032554, 0.1978161, 0.1258927, 0.1976128, 0.0833682],
            [6e-9, *[6e-8] * 4],
        ),
        "karnataka_tetrad": ([2.162642, -0.099632, 0.147773], [0.208080, 0.007572, 0.035043], 6e-7),
        "copenhagen_dynamics": ([0.835116, -0.327396], [0.188009, 0.620547], 6e-7),
    }
    for analysis, (*expected, rounding) in known.items():
        found = coefficients(project, analysis)[["estimate", "std_error"]].to_numpy().T
        assert (np.abs(found - expected) < rounding).all(), found
    joint = coefficients(project, "nyakatoke_joint")[["uncorrected", "std_error", "estimate"]].to_numpy().T
    expected = [
        [-0.00299186, 2.0447167, 0.4408170, 0.2582305, -0.1494279],
        [0.00023766, 0.1605558, 0.1117817, 0.1703545, 0.0668300],
        [-0.00288515, 1.9493301, 0.4253091, 0.2425156, -0.1443637],
    ]
    assert (np.abs(joint - expected) < known["nyakatoke_tetrad"][2]).all(), joint
    widths = pd.read_parquet(project / "results/estimates/copenhagen_dynamics/bin_widths.parquet").set_index("width")
    assert list(widths.loc["1 day", "estimate"]) == list(coefficients(project, "copenhagen_dynamics")["estimate"])
    assert widths["estimate"].nunique() > 4
    nyakatoke = fit(project, "nyakatoke_tetrad")
    assert [nyakatoke["sample"][key] for key in ("agents", "links", "terms")] == [116, 480, 173_544]
    assert nyakatoke["identifying_share"] == pytest.approx(0.01403304, abs=5e-9)
    assert (
        fit(project, "karnataka_tetrad")["sample"].items()
        >= {"agents": 14_904, "links": 66_862, "terms": 54_329_460}.items()
    )
    assert list(fit(project, "copenhagen_dynamics")["sample"].values())[2:] == [788, 247, 241, 9]


def test_findings_are_shown_in_words_and_stop_nothing(project, tmp_path):
    (study := tmp_path / "else where").mkdir()
    (study / "e.csv").write_text("t,source,target\n" + "".join(f"{t},1,2\n{t},3,4\n{t},4,5\n" for t in range(4)))
    (study / "n.csv").write_text("id,x,y\n1,1,0\n2,5,0\n3,2,1\n4,9,1\n5,4,1\n")
    project.write(
        "mine.yaml",
        "datasets: {d: {edges: {path: e.csv, wave: t}, nodes: n.csv}}\nanalyses:\n"
        "  a: {dataset: d, model: tetrad_logit, wave: 1, terms: [sum(x), same(y)], stars: true}\n"
        "  b: {dataset: d, model: stable_neighborhood_logit}\n",
    )
    project.run("--directory", study, "--configfile", "mine.yaml")
    first, second = ((study / f"results/tables/estimates_{name}.tex").read_text() for name in "ab")
    assert "sum(x) & not identified" in first
    assert "same(y) & separated" in first
    assert "^{*" not in first
    assert "no stable dyad" in second


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ("datasets: {d: {edges: e.csv}}", "netform: e.csv, line 3: column 'target' is blank"),
        ("datasets: {d: {edges: f.csv}}", "netform: f.csv: no such file. Did you mean 'e.csv'?"),
        ("datasets: {d: {edge: e.csv}}", "netform: config.yaml, line 1: datasets.d.edge: unknown key"),
        ("datasets: {d: {edges: results/e.csv}}", "netform: results/e.csv: results/ is rewritten"),
    ],
)
def test_a_refusal_is_the_last_line_and_has_no_traceback(project, config, message):
    project.write("config.yaml", config)
    project.write("e.csv", "source,target\na,b\na,\n")
    output = project.run(ok=False)
    assert output.strip().split("\n")[-1].startswith(message), output
    assert "Traceback" not in output
