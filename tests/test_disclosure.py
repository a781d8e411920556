"""Which categories and samples are too small to publish."""

from types import SimpleNamespace

import pandas as pd
import pytest

from netform.base import storage
from netform.content.table import Section, Table
from netform.models.registry import MODELS
from netform.project.archive.restricted import disclosure
from netform.project.archive.restricted.disclosure import holds_only_estimates

NODES = pd.DataFrame({"group": ["big"] * 12 + ["tiny"] * 3, "node": [*"abcdefghijkl", *"abc"]})
CASCADE = {"model": "link_cascade", "state_dependence": 1, "transitivity": 1}


def stored(folder, tables):
    for name, table in tables.items():
        storage.write(folder / name, table)
    return storage.Folder(folder)


@pytest.mark.parametrize(
    ("settings", "sample", "agents"),
    [
        ({"model": "static_game"}, {"networks_of_three": 1}, 3),
        (CASCADE | {"group": "tiny"}, {}, 3),
        (CASCADE | {"group": "big"}, {}, 12),
        ({"model": "dynamic_logit"}, {}, 15),
        ({"model": "joint_mle", "terms": "x"}, {"agents": 4}, 4),
    ],
)
def test_agents_behind_an_analysis(tmp_path, settings, sample, agents):
    analysis = MODELS[settings["model"]].model_validate(settings | {"dataset": "d"})
    assert disclosure.agents_behind(analysis, sample, stored(tmp_path, {"nodes.parquet": NODES})) == agents


def test_a_category_is_rare_by_its_agents_in_any_wave(tmp_path):
    waves = [NODES.assign(wave=1, job="farmer"), NODES.assign(wave=2, job=["farmer"] * 14 + ["mayor"])]
    ends = {"group": "big", "source": "a", "target": [*"bcd"] * 4, "wave": 1}
    panel = {
        "nodes.parquet": NODES.assign(age=range(15)),
        "roster.parquet": pd.concat(waves),
        "dyads.parquet": pd.DataFrame(ends | {"kin": "cousin"}),
    }
    assert set(disclosure.rare_categories(stored(tmp_path, panel), 5)) == {("job", "mayor"), ("kin", "cousin")}
    assert set(disclosure.rare_categories(stored(tmp_path, panel), 4)) == {("job", "mayor")}


def test_a_note_cannot_name_a_term_that_is_withheld():
    table = pd.DataFrame({"term": ["x", "ego(job)[mayor]"], "note": ["collinear with 'ego(job)[mayor]'", ""]})
    assert "mayor" not in disclosure.safe_coefficients(table, [("job", "mayor")]).to_csv()


@pytest.mark.parametrize(
    ("note", "is_packed"), [("Effective clusters: kin[close], 12.", True), ("See kin[rare].", False)]
)
def test_a_note_may_name_only_the_categories_that_its_table_shows(note, is_packed):
    exhibit = SimpleNamespace(
        kind="partial_effects", table=Table([["", "Fit"]], [Section([["kin[close]", "1"]])], [note])
    )
    assert holds_only_estimates(exhibit) == is_packed


def test_a_condition_that_sets_a_few_apart_is_found():
    verdicts = [disclosure.leaves_out_a_few({"dropped": {"agents_not_selected": count}}, 10) for count in (0, 2, 10)]
    assert verdicts == [False, True, False]


def test_a_category_in_an_interaction_is_withheld():
    terms = ["sum(job)[shop]", "sum(job)[shop]:sum(chief)", "km:road[dirt]", "direct:ego(job)[shop]", "km:kin"]
    kept = disclosure.safe_coefficients(pd.DataFrame({"term": terms, "note": ""}), rare=[])
    assert list(kept["term"]) == ["sum(job)[shop]", "direct:ego(job)[shop]", "km:kin"]
