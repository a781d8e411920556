"""The manual keeps up with the code."""

import re
import tomllib
from pathlib import Path

import pytest
import yaml

from netform.base.settings import Settings
from netform.content.settings import Comparison, EstimatesLayout, Layout
from netform.models.bayesian import Bayesian
from netform.models.heterogeneity.settings import CrossSection, WithAgentEffects
from netform.models.registry import MODELS
from netform.models.settings import Analysis, Clusterable, Design, OfPairs, Selective
from netform.reading.settings import Edges, File
from netform.study.config import DESIGNS, load_study

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", ROOT / "data/README.md", *sorted(ROOT.glob("docs/*.md"))]
# Their keys are listed once, and not again for each block that has them.
SHARED_BLOCKS = [File, Edges, Layout, EstimatesLayout, Analysis, Selective, OfPairs, Clusterable, Bayesian, Design]
SHARED_BLOCKS += [CrossSection, WithAgentEffects]


def subclasses(kind):
    return {kind}.union(*map(subclasses, kind.__subclasses__()))


def test_the_config_reference_lists_exactly_the_schemas_keys():
    text, kinds = (ROOT / "docs/config.md").read_text(), {kind.__name__: kind for kind in subclasses(Settings)}
    kinds["Dataset"] = kinds["DescribedDataset"]
    sections = dict(re.findall(r"^#{2,3} (\w+)\n(.*?)(?=^#|\Z)", text, re.MULTILINE | re.DOTALL))
    covered = set()
    for name, section in sections.items():
        listed = {
            key for cell in re.findall(r"^\| (`.*?) \|", section, re.MULTILINE) for key in re.findall(r"`(\w+)`", cell)
        }
        parents = [each for each in SHARED_BLOCKS if each in kinds[name].__mro__[1:]]
        assert listed == kinds[name].model_fields.keys() - {key for each in parents for key in each.model_fields}, name
        covered |= listed
    assert {key for kind in kinds.values() for key in kind.model_fields} == covered
    assert all(f"`{name}`" in text for name in MODELS | DESIGNS)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE) if anchor else [""]
        assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings], anchor


@pytest.mark.parametrize(
    "path", [*ROOT.glob("data/configs/*"), *ROOT.glob("docs/studies/*")], ids=lambda path: path.name
)
def test_shipped_configs_are_valid(path):
    study = load_study([path])
    assert study.analyses or study.monte_carlo


def test_the_worked_example_is_a_valid_config(tmp_path):
    example = re.search(r"```yaml\n(.*?)```", (ROOT / "docs/specifications.md").read_text(), re.DOTALL)[1]
    (tmp_path / "example.yaml").write_text(example)
    shipped = load_study([ROOT / "data/configs/karnataka.yaml"])
    study = load_study([tmp_path / "example.yaml"])
    assert study.tables.keys() == shipped.tables.keys()
    for name in study.analyses.keys() - {"base"}:
        assert study.analyses[name].terms == shipped.analyses[name].terms
        assert study.analyses[name].conditions == shipped.analyses[name].conditions


def test_the_examples_of_layouts_are_valid():
    blocks = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/tables.md").read_text(), re.DOTALL)
    assert len(blocks) == 4
    for block in map(yaml.safe_load, blocks):
        for layout in block.get("tables", {"part": {"analyses": ["a", "b", "c"], **block}}).values():
            assert Comparison.model_validate(layout).compared


def defines(path, name):
    return re.search(rf"^(def|class) {name}\b", path.read_text(), re.MULTILINE) is not None


def test_the_map_of_the_code_names_what_is_there():
    text = (ROOT / "docs/code.md").read_text()
    named = re.findall(r"\[`(\w+)`\]\(([^)]+\.py)\)", text)
    assert named
    assert [name for name, file in named if not defines(ROOT / "docs" / file, name)] == []


def test_the_map_of_the_code_has_the_layers_that_are_checked():
    table = (ROOT / "docs/code.md").read_text().partition("| Layer | Holds |")[2].partition("\n\n")[0]
    listed = [set(re.findall(r"`(\w+)/?`", cell)) for cell in re.findall(r"^\| (`.*?) \|", table, re.MULTILINE)]
    contract = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]["contracts"][0]
    assert listed == [set(layer.split(" | ")) - {"__main__"} for layer in reversed(contract["layers"])]


def test_every_slow_twin_that_the_source_names_exists():
    source = " ".join(" ".join(path.read_text().split()) for path in ROOT.glob("workflow/netform/**/*.py"))
    twins = re.findall(r"`(\w+)` in (tests/reference/\w+\.py)", source)
    assert twins
    assert [name for name, file in twins if not defines(ROOT / file, name)] == []
