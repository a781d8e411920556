import pytest

from netform.base.errors import NetformError
from netform.study.config import load_study

START = """\
datasets:
  d: {edges: e.csv}
analyses:
  main: {dataset: d, model: tetrad_logit, terms: [a, b], wave: 1, where: x > 1, small_sample: true,
         label: Main, labels: {a: A, b: B}}
"""


@pytest.fixture
def analyses(tmp_path):
    def analyses(lines):
        (tmp_path / "c.yaml").write_text(START + "".join(f"  {line}\n" for line in lines))
        return load_study([tmp_path / "c.yaml"]).analyses

    return analyses


def test_a_copy_is_the_analysis_written_out(analyses):
    found = analyses(
        [
            "last: {like: copy, model: joint_mle, waves: [1, 2], where: null, add_terms: c, drop_terms: [a]}",
            "copy: {like: main, labels: {b: Bee}}",
            "whole: {dataset: d, model: joint_mle, terms: [b, c], waves: [1, 2], labels: {a: A, b: Bee}}",
        ]
    )
    assert list(found) == ["main", "last", "copy", "whole"]
    assert found["last"] == found["whole"]
    assert found["copy"] == found["main"].model_copy(update={"label": None, "labels": {"a": "A", "b": "Bee"}})


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["x: {like: mian}"], "line 6: analyses.x.like: no analysis 'mian'. Did you mean 'main'"),
        (["x: {like: y}", "y: {like: x}"], "line 6.*goes round in a circle"),
        (["x: {like: x}"], "goes round in a circle"),
        (["x: {like: main, model: dynamic_logit}"], "it copies `terms`, which dynamic_logit does not take"),
        (["x: {like: main, drop_terms: [aa]}"], "it copies no term 'aa'. Did you mean 'a'"),
        (["x: {like: main, add_terms: a}"], "listed twice"),
        (["x: {like: main,", "    where: x = 1}"], "line 7: analyses.x.where: .*Write =="),
        (["x: {lke: main}"], "or to be `like` another"),
    ],
)
def test_mistakes(analyses, lines, message):
    with pytest.raises(NetformError, match=message):
        analyses(lines)
