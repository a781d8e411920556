"""The user's own rules before and after netform's, and netform inside the user's own Snakefile."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

SNAKEFILE = Path(__file__).resolve().parents[2] / "Snakefile"
STUDY = """\
datasets:
  v: {edges: data/clean/links.csv}
"""
RULES = """\
rule clean:
    input: "data/raw/survey.csv"
    output: "data/clean/links.csv"
    params: skip=config["user"]["skip"] + 1
    shell: "tail -n +{params.skip} {input} > {output}"

rule slide:
    input: "results/tables/{table}.csv"
    output: "slides/{table}.csv"
    shell: "cp {input} {output}"
"""
FILES = {
    "config.yaml": STUDY + "include: [mine.smk]\nuser: {skip: 1}\nalso_build: [slides/triads_v.csv]\n",
    "mine.smk": RULES,
    "data/raw/survey.csv": "A title\n1,2\n2,3\n3,4\n",
}
EVERYTHING = {"panels/v", "descriptives/v", "tables/descriptives_v.tex"}


@pytest.fixture
def built(build_once, copy_project, tmp_path):
    return copy_project(tmp_path, build_once("own rules", FILES))


def links_of(project):
    return len(pd.read_parquet(project / "results/panels/v/edges.parquet"))


def test_a_data_update_reaches_the_slides(built):
    assert "Triangle,0," in built.read("slides/triads_v.csv")
    built.edit("data/raw/survey.csv", "3,4", "3,1")
    built.backdate("data/raw/survey.csv")
    built.run("slides/triads_v.csv")
    assert "Triangle,1," in built.read("slides/triads_v.csv")


@pytest.mark.parametrize(
    ("file", "old", "new", "forgotten"),
    [
        ("mine.smk", "tail -n", "tail -q -n", False),
        ("mine.smk", "tail -n", "tail -q -n", True),
        ("config.yaml", "skip: 1", "skip: 2", False),
    ],
)
def test_editing_a_rule_or_its_settings_reruns_it(built, file, old, new, forgotten):
    if forgotten:
        shutil.rmtree(built / ".snakemake")
    built.edit(file, old, new)
    assert built.due() == EVERYTHING


def test_editing_a_later_rule_reruns_only_that(built):
    built.edit("mine.smk", "cp {input}", "head -n 1 {input} >")
    assert "Running 2 jobs" in built.run()
    assert built.read("slides/triads_v.csv").count("\n") == 1


def test_results_that_cannot_be_rebuilt_are_not_passed_off_as_current(built):
    shutil.rmtree(built / "data/clean")
    shutil.rmtree(built / "data/raw")
    assert "the rule that makes data/clean/links.csv lacks an input" in built.run(ok=False)


def test_a_rule_that_fails_is_named(built):
    built.edit("mine.smk", 'shell: "tail -n +{params.skip} {input} > {output}"', 'log: "l"\n    shell: "ls gone 2> l"')
    lines = built.run(ok=False).strip().split("\n")
    assert len(lines) <= 15
    assert lines[-1].startswith("netform: your rule 'clean' in mine.smk failed with status 2. Its log, l, ends: ls:")


@pytest.mark.parametrize(
    ("dataset", "rules"),
    [
        ("{edges: 'made/w{wave}.csv', waves: [1, 2]}", 'output: "made/w{n}.csv"\n    shell: "echo 1,2 > {output}"'),
        (
            "{edges: 'made/w{wave}.csv'}",
            'output: temp("made/w1.csv"), "made/w2.csv"\n    shell: "echo 1,2 | tee {output}"',
        ),
        (
            "{edges: 'results/made/w{wave}.csv'}",
            'output: directory("results/made")\n    shell: "mkdir {output}; echo 1,2 | tee {output}/w{{1,2}}.csv"',
        ),
    ],
    ids=["wildcard", "named and temporary", "folder"],
)
def test_a_pattern_finds_files_that_are_still_to_be_made(project, dataset, rules):
    project.write("config.yaml", f"include: mine.smk\ndatasets:\n  v: {dataset}\n")
    project.write("mine.smk", f"rule make:\n    {rules}\n")
    project.run("panels")
    assert (links_of(project), project.due("panels")) == (2, set())


@pytest.mark.parametrize(
    "snakefile",
    [
        f'configfile: "study.yaml"\ninclude: "{SNAKEFILE}"\nrule all:\n    input: rules.panels.input\n',
        f'module nf:\n    snakefile: "{SNAKEFILE}"\n    config: {{"datasets": {{"v": {{"edges": "e.csv"}}}}}}\n'
        "use rule * from nf as nf_*\nuse rule panel from nf as nf_panel with:\n    priority: 1\n"
        "rule all:\n    input: rules.nf_panels.input\n    default_target: True\n",
    ],
    ids=["include", "module"],
)
def test_netform_inside_the_users_own_snakefile(project, snakefile):
    project.write("Snakefile", snakefile + 'onsuccess:\n    print("My own hook")\n')
    project.write("study.yaml", "datasets: {v: {edges: e.csv}}\n")
    project.write("e.csv", "1,2\n2,3\n2,3\n")
    output = project.run()
    assert ("My own hook" in output, "dropped 1 of 3 rows" in output, links_of(project)) == (True, True, 2)
    project.write("e.csv", "1,2\n2,3\n3,4\n")
    project.backdate("e.csv")
    project.run()
    assert links_of(project) == 3
