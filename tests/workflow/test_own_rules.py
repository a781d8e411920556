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
TOOL = "cat"
step = build = layout = "names that netform uses too"

rule clean:
    input: "data/raw/survey.csv"
    output: "data/clean/links.csv"
    params: skip=config["user"]["skip"] + 1
    shell: "tail -n +{params.skip} {input} | {TOOL} | sh filter.sh > {output}"

rule slide:
    input: "results/tables/{table}.csv"
    output: "slides/{table}.csv"
    shell: "cp {input} {output}"
"""
FILES = {
    "config.yaml": STUDY + "include: [mine.smk]\nuser: {skip: 1}\nalso_build: [slides/triads_v.csv]\n",
    "mine.smk": RULES,
    "filter.sh": "sh helper.sh\n",
    "helper.sh": "cat\n",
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
        ("config.yaml", "skip: 1", "skip: 2", True),
        ("mine.smk", 'TOOL = "cat"', 'TOOL = "sort"', False),
        ("helper.sh", "cat", "sort", False),
        ("results/.recipes/own_rules.json", '"finished": true', '"finished": false', True),
    ],
)
def test_a_rule_reruns_if_anything_behind_it_changed_or_it_was_cut_short(built, file, old, new, forgotten):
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
    assert "data/raw/survey.csv: no such file, and your rule 'clean' needs it" in built.run(ok=False)


def test_a_mistyped_input_does_not_keep_the_old_data(built):
    built.edit("mine.smk", "survey.csv", "suvrey.csv")
    _, refusal = built.run(ok=False).strip().split("\n")
    assert "data/raw/suvrey.csv: no such file, and your rule 'clean' needs it" in refusal
    built.edit("config.yaml", "user:", "archive: {leave_out: data/raw}\nuser:")
    assert "Nothing to be done" in built.run()


def test_an_older_raw_file_is_noticed_after_the_results_are_deleted(built):
    shutil.rmtree(built / "results")
    built.edit("data/raw/survey.csv", "3,4\n", "")
    built.backdate("data/raw/survey.csv")
    built.run("panels")
    assert links_of(built) == 2


def test_a_folder_of_raw_files_counts_by_content(project):
    project.write("config.yaml", STUDY + "include: mine.smk\n")
    project.write(
        "mine.smk", 'rule clean:\n input: "raw"\n output: "data/clean/links.csv"\n shell: "cat raw/* > {output}"'
    )
    project.write("raw/a.csv", "1,2\n")
    project.run("clean")
    assert "rule clean" not in project.run("--dry-run")
    project.write("raw/a.csv", "1,2\n2,3\n")
    project.run("panels")
    assert links_of(project) == 2


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (
            'log: "l"\n    shell: "ls gone 2> l"',
            "netform: your rule 'clean' in mine.smk failed with status 2. Its log, l, ends: ls:",
        ),
        ('script: "gone.py"', "gone.py"),
    ],
)
def test_a_rule_that_fails_is_named(project, body, cause):
    project.write("config.yaml", STUDY + "include: mine.smk\n")
    project.write("mine.smk", f'rule clean:\n    output: "data/clean/links.csv"\n    {body}\n')
    lines = project.run(ok=False).strip().split("\n")
    assert len(lines) <= 15
    assert cause in lines[-1]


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
    project.write("Snakefile", f'model = "My own hook"\n{snakefile}onsuccess:\n    print(model)\n')
    project.write("study.yaml", "datasets: {v: {edges: e.csv}}\n")
    project.write("e.csv", "1,2\n2,3\n2,3\n")
    output = project.run()
    assert ("My own hook" in output, "dropped 1 of 3 rows" in output, links_of(project)) == (True, True, 2)
    project.write("e.csv", "1,2\n2,3\n3,4\n")
    project.backdate("e.csv")
    project.run()
    assert links_of(project) == 3
