import pytest

from netform.base.errors import NetformError
from netform.study.config import load_study

DATASET = "datasets:\n  d:\n    edges: {path: e.csv}\n"
ANALYSIS = DATASET + "analyses:\n  a:\n    dataset: d\n    model: tetrad_logit\n    terms: [x]\n"


@pytest.fixture
def load(tmp_path):
    def load(text, **overrides):
        (tmp_path / "c.yaml").write_text(text)
        return load_study([tmp_path / "c.yaml"], overrides)

    return load


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DATASET + "    direced: true\n", "line 4: datasets.d.direced: unknown key 'direced'. Did you mean 'directed'"),
        (DATASET + "analysis: {}\n", "Did you mean 'analyses'"),
        (DATASET + "    directed: maybe\n", "line 4: datasets.d.directed: should be a valid boolean"),
        (DATASET + "  d:\n    edges: other.csv\n", "line 4: 'd' appears twice"),
        (DATASET + "  D:\n    edges: other.csv\n", "share a folder"),
        (DATASET + " bad: [\n", "line 4"),
        (DATASET + "\tdirected: true\n", "line 4: .*not tabs"),
        (DATASET + "    waves: [1, 2\n    directed: true\n", "line 5: .*starts on line 4"),
        (DATASET + '    label: "C:\\data"\n', "line 4: .*with /"),
        (DATASET + "    label: a\x07\n", "line 4: an invisible"),
        (ANALYSIS.replace("tetrad_logit", "tetrad"), "line 7: .*Did you mean 'tetrad_logit'"),
        (ANALYSIS.replace("dataset: d", "dataset: dd"), "line 6: .*no dataset 'dd'"),
        (ANALYSIS.replace("terms", "term"), "line 8: .*Did you mean 'terms'"),
        (ANALYSIS.replace("[x]", "[absdif(x)]"), "Did you mean 'absdiff'"),
        (ANALYSIS.replace("[x]", "[\"eval(__import__('os'))\"]"), "no function 'eval'"),
        (ANALYSIS.replace("[x]", "[ego(x)]"), "needs a directed dataset"),
        (ANALYSIS.replace("[x]", "[]"), "at least 1"),
        *(
            (DATASET.replace("  d:", f"  '{name}':"), "becomes a file name")
            for name in ("..", "../x", "/tmp/x", "a/b", "a\\b")
        ),
        (ANALYSIS.replace("  a:", "  ../a:"), "becomes a file name"),
        ("", "expected keys"),
    ],
)
def test_mistakes_get_one_line(load, text, message):
    with pytest.raises(NetformError, match=message) as refusal:
        load(text)
    assert "\n" not in str(refusal.value)


def test_yaml_does_not_reinterpret_values(load):
    study = load(
        "datasets:\n  NO:\n    edges: {path: e, missing: [NO, 007, 1_0], time: {column: on, width: 1e-8}}\n", seed=3
    )
    edges = study.datasets["NO"].edges
    assert (edges.missing, edges.time.column, edges.time.width, study.seed) == (["NO", "007", "1_0"], "on", 1e-8, 3)
