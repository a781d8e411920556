"""A record that today's code did not write means a rerun, and never a crash."""

import json
from dataclasses import asdict, replace

import pytest

from netform.base.errors import NetformError
from netform.study.chapters import chapters_of
from netform.study.config import study_of
from netform.study.recipe_book import RecipeBook
from netform.study.records import Record, files_once_written, record_path

OUTPUT = "results/tables/comparison_t.tex"
CONFIG = {
    "datasets": {"d": {"edges": "e.csv"}},
    "analyses": {"a": {"dataset": "d", "model": "tetrad_logit", "terms": ["x"]}},
    "tables": {"t": {"analyses": ["a"]}},
}


@pytest.fixture
def book(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    record_path(OUTPUT).parent.mkdir(parents=True)
    study = study_of(CONFIG)
    return RecipeBook(study, chapters_of(study))


def test_a_recipe_equals_the_copy_in_its_record(book):
    record = Record(book.of("comparison_table", {"table": "t"}), {}, {}, {OUTPUT: None}, 0.1)
    record.save()
    assert Record.of(OUTPUT) == record


@pytest.mark.parametrize("text", ["", "[]", "3", '{"recipe": 1}', '{"recipe": {"step": "gone"}}'])
def test_a_record_of_another_form_is_no_record(book, text):
    record_path(OUTPUT).write_text(text)
    assert (Record.of(OUTPUT), files_once_written(OUTPUT)) == (None, [])


def test_settings_of_an_older_form_differ_and_the_outputs_are_still_known(book):
    recipe = book.of("comparison_table", {"table": "t"})
    older = replace(recipe, settings={"layout": {"class": "netform.gone:Comparison", "values": "{}"}})
    record_path(OUTPUT).write_text(json.dumps(asdict(Record(older, {}, {}, {OUTPUT: "0"}, 0))))
    assert Record.of(OUTPUT).recipe != recipe
    assert files_once_written(OUTPUT) == [OUTPUT]


@pytest.mark.parametrize(("step", "wildcards"), [("gone", {}), ("comparison_table", {"name": "t"})])
def test_a_job_that_only_older_code_had_is_not_called_for(book, step, wildcards):
    with pytest.raises(NetformError, match="does not call for"):
        book.of(step, wildcards)
