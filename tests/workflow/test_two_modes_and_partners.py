"""From two-mode files to the report, with sampled terms, a projection and a simulation from the fit."""

import numpy as np
import pandas as pd

import netform
from lending import TERMS, simulated_lending

CONFIG = """\
seed: 1
datasets:
  lending:
    two_mode: true
    edges: {path: pairs.csv, source: firm, target: bank, link: link, unread: km}
    source_nodes: firms.csv
    target_nodes: banks.csv
    dyads: {path: pairs.csv, columns: km}
  rivals:
    two_mode: true
    project: source
    min_shared: 3
    edges: {path: pairs.csv, source: firm, target: bank, link: link, unread: km}
    nodes: firms.csv
analyses:
  sampled: {dataset: lending, model: tetrad_logit, terms: [same(region), "ego(size):alter(capital)", km], partners: 9}
  joint: {like: sampled, model: joint_mle}
monte_carlo:
  check: {design: fitted, analysis: sampled, replications: 5}
"""


def test_a_study(project):
    lending = simulated_lending(np.random.default_rng(0), 60, 12, unobserved=0)
    for name in ("pairs", "firms", "banks"):
        project.write(f"{name}.csv", getattr(lending, name).to_csv(index=False))
    project.write("config.yaml", CONFIG)
    project.run()

    results = project.root / "results"
    expected = lending.fit(terms=TERMS, partners=9, seed=1, name="sampled")
    pd.testing.assert_frame_equal(netform.load(results, "sampled").coefficients, expected.coefficients)
    assert "Terms were sampled, with 9 partners" in project.read("results/tables/estimates_sampled.tex")
    assert "Clustering" in project.read("results/tables/descriptives_lending.tex")
    assert "squares are targets" in project.read("results/report.html")
    draws = pd.read_parquet(results / "monte_carlo/check/draws.parquet")
    assert "tetrad_logit_sampled" in set(draws["estimator"])
    joint = draws.query("estimator == 'joint_mle_corrected'")
    assert (abs(joint["estimate"] - joint["truth"]) < 5 * joint["std_error"]).all()

    project.write("config.yaml", CONFIG.replace("seed: 1", "seed: 2"))
    assert {due for due in project.due() if due.startswith("estimates")} == {"estimates/sampled"}
