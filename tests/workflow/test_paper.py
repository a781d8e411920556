"""A paper's tables from the config alone, and its mistakes before any slow job."""

import zipfile

import numpy as np
import pandas as pd
import pytest

import netform
from villages import ENDS, simulated_villages

V = simulated_villages(count=8, size=16)
FILES = {
    "config.yaml": """\
datasets:
  v:
    simulated: true
    edges: {path: loans.csv, group: village}
    layers: {kin: {path: kin.csv, group: village}}
    nodes: {path: nodes.csv, group: village, define: {rich: land >= 3}}
    dyads: {path: pairs.csv, group: village}
analyses:
  main:
    dataset: v
    model: joint_mle
    terms:
      - kin*km
      - product(job)
    cluster: village
    labels: {kin: Kin, km: Distance}
    hypotheses: {far: ["km = 0", "kin:km = 0"]}
  poor: {like: main, where: not rich, by: village, odds_ratios: true}
tables:
  both: {analyses: [main, poor]}
""",
    **{
        name: table.rename(columns={"group": "village"}).to_csv(index=False)
        for name, table in {
            "loans.csv": V.pairs.loc[V.pairs["link"] == 1, ["group", *ENDS]],
            "kin.csv": V.pairs.loc[V.pairs["kin"] == 1, ["group", *ENDS]],
            "nodes.csv": V.nodes,
            "pairs.csv": V.pairs[["group", *ENDS, "km"]],
        }.items()
    },
}


@pytest.fixture
def built(build_once, copy_project, tmp_path):
    return copy_project(tmp_path, build_once("paper", FILES))


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_stored_fits_are_the_notebooks(built, compile_tables):
    stored = netform.load(built / "results", "poor")
    settings = {"cluster": "group", "where": "land < 3", "by": "group", "hypotheses": {"far": ["km", "kin:km"]}}
    expected = V.fit("joint_mle", terms=["kin*km", "product(job)"], **settings)
    pd.testing.assert_frame_equal(stored.coefficients, expected.coefficients)
    for name in ("by", "hypotheses", "covariance"):
        pd.testing.assert_frame_equal(stored.tables[name], expected.tables[name])
    np.testing.assert_allclose(stored.predict()["probability"], expected.predict()["probability"], atol=1e-9)
    assert "Kin × Distance" in repr(stored)
    assert "The data are simulated." in repr(stored)
    with pytest.raises(netform.NetformError, match="Did you mean 'main'"):
        netform.load(built.root, "mian")

    assert "F(2, 7)" in built.read("results/tables/comparison_both.csv")
    numbers = built.read("results/tables/numbers.tex")
    for key in ("main/hypothesis/far/p_value", "main/log_likelihood", "poor/km/odds_ratio", "poor/by/3/kin/estimate"):
        assert f"{{analysis/{key}}}" in numbers
    assert "layer kin" in built.read("results/report.html").lower()
    compile_tables(
        [built.read(f"results/tables/{name}.tex") for name in ("comparison_both", "by_poor", "estimates_poor")]
    )


def test_a_new_hypothesis_or_by_refits_nothing(built):
    built.edit("config.yaml", '"km = 0", ', "")
    built.edit("config.yaml", "by: village", "by: sex")
    text = built.run("--dry-run")
    assert "rule hypotheses:" in text
    assert "rule by_value:" in text
    assert "rule estimate_joint_mle:" not in text


def test_asking_for_the_coefficients_alone_shows_no_old_test(built):
    built.edit("config.yaml", "      - product(job)\n", "")
    text = built.run("--cores", "2", "results/estimates/main/coefficients.parquet")
    assert "Kin × Distance" in text
    assert "Test far" not in text


@pytest.mark.parametrize(
    ("new", "message"),
    [
        ("where: ! rich", "line 18: YAML drops a ! at the start of a value. Write `not`."),
        ("where: !rich ", "Write `not`."),
        ("where: job in ['farm', 'shop']", "whole term or expression in quotes"),
        ("terms: kin", "It copies `hypotheses` through `like`"),
        ("\n    add_terms: kms", "line 19: analysis 'poor': terms: no dyad column 'kms'. Did you mean 'km'?"),
    ],
)
def test_slips_in_a_copy(built, new, message):
    built.edit("config.yaml", "where: not rich", new)
    assert message in built.run("--dry-run", ok=False)


def test_a_mistake_stops_a_dry_run_with_its_line(built):
    built.edit("config.yaml", "product(job)", "product(jobs)")
    lines = built.run("--dry-run", ok=False).strip().split("\n")
    assert (
        lines[-1] == "netform: config.yaml, line 14: analysis 'main': terms: no node column 'jobs'. Did you mean 'job'?"
    )
    assert "analysis 'poor'" not in lines[-2]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (
            "not rich",
            "not rihc",
            "config.yaml, line 18: analysis 'poor': where: no node column 'rihc'. Did you mean 'rich'?",
        ),
        ("land >= 3", "lands >= 3", "config.yaml, line 6: dataset 'v': nodes.define.rich: no column 'lands'"),
    ],
)
def test_in_a_first_run_no_slow_job_starts(project, old, new, cause):
    for name, text in FILES.items():
        project.write(name, text.replace(old, new))
    project.edit("config.yaml", "tables:", "monte_carlo:\n  games: {design: static_game, replications: 2}\ntables:")
    assert cause in project.run("--cores", "8", ok=False).strip().split("\n")[-1]
    assert not list(project.root.glob("results/estimates/*/*")) + list(project.root.glob("results/monte_carlo/*/*"))


def test_restricted_data_keep_their_groups_and_small_cells_out_of_the_archive(built):
    built.edit("config.yaml", "simulated: true", "restricted: true")
    built.run("archive")
    with zipfile.ZipFile(built / "results/replication.zip") as archive:
        files = {name.partition("results/")[2]: archive.read(name) for name in archive.namelist()}
    assert "estimates/main/hypotheses.parquet" in files
    assert not [name for name in files if "by_poor" in name or name.endswith("by.parquet")]
    assert b"/by/" not in files["tables/numbers.tex"]
    assert b"[shop]" in files["tables/estimates_main.csv"]
    assert b"[shop]" not in files["tables/estimates_poor.csv"]
    assert "Base levels" in (built / "results/tables/estimates_poor.tex").read_text()
    assert b"Base levels" not in files["tables/estimates_poor.tex"]
