"""The whole config: read as text, checked before any job starts. `load_study` gives a `Study`."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Self

from pydantic import Field, SerializeAsAny, ValidationError, field_validator, model_validator

from netform.base.errors import MisplacedError, NetformError, Place, suggestion
from netform.base.settings import Name, Settings, Texts
from netform.content.settings import Comparison
from netform.examples.catalog import example_at
from netform.models import registry
from netform.models.registry import MODELS
from netform.models.settings import Analysis, Design
from netform.montecarlo.settings import Fitted, ManyGroups
from netform.reading.paths import pattern_regex
from netform.study.config_errors import Problem, dotted, first_problem
from netform.study.config_file import PlainConfig, merged, read_config, where_is
from netform.study.dataset import DescribedDataset
from netform.study.layout import normal_spelling
from netform.study.likeness import with_copies

MAX_CHUNKS = 10_000  # jobs of one experiment
DESIGNS = registry.DESIGNS | {"fitted": Fitted, "many_groups": ManyGroups}


class Archive(Settings):
    minimum_agents: int = Field(10, ge=3)
    add: Texts = Field(default_factory=list)
    leave_out: Texts = Field(default_factory=list)

    def leaves_out(self, path: str) -> bool:
        """Whether or not the file is there. A folder goes with its files, and they with it."""
        file = Path(normal_spelling(path))
        for pattern in map(normal_spelling, self.leave_out):
            regex = pattern_regex(pattern)
            names_it_or_its_folder = any(regex.fullmatch(each.as_posix()) for each in (file, *file.parents))
            names_a_file_in_it = Path(pattern).is_relative_to(file)
            if names_it_or_its_folder or names_a_file_in_it:
                return True
        return False


class Study(Settings):
    title: str = "Network formation: results"
    seed: int = Field(20160401, ge=0)
    datasets: dict[Name, DescribedDataset] = Field(default_factory=dict)
    analyses: dict[Name, SerializeAsAny[Analysis]] = Field(default_factory=dict)
    tables: dict[Name, Comparison] = Field(default_factory=dict)
    monte_carlo: dict[Name, SerializeAsAny[Design]] = Field(default_factory=dict)
    include: Texts = Field(default_factory=list)
    also_build: Texts = Field(default_factory=list)
    user: dict[Any, Any] = Field(default_factory=dict)
    archive: Archive = Archive()

    @field_validator("analyses", mode="before")
    @classmethod
    def _each_as_its_model(cls, blocks: object) -> object:
        return _as_registered_kinds(with_copies(blocks), "model", MODELS)

    @field_validator("monte_carlo", mode="before")
    @classmethod
    def _each_as_its_design(cls, blocks: object) -> object:
        return _as_registered_kinds(blocks, "design", DESIGNS)

    @model_validator(mode="after")
    def _blocks_agree(self) -> Self:
        if not (self.datasets or self.analyses or self.monte_carlo):
            raise ValueError("nothing to build; add `datasets` or `monte_carlo`")
        _check_names_differ("datasets", self.datasets)
        _check_names_differ("analyses", self.analyses)
        _check_names_differ("tables", self.tables)
        _check_names_differ("monte_carlo", self.monte_carlo)
        _check_datasets_of_analyses(self)
        _check_comparisons(self)
        _check_calibrations(self)
        _check_numbers_of_chunks(self)
        return self

    def target_of(self, name: str) -> str | None:
        """An analysis is built on demand if it, or its dataset, says so."""
        analysis = self.analyses[name]
        if analysis.target is None and analysis.dataset:
            return self.datasets[analysis.dataset].target
        return analysis.target

    def compared_in(self, name: str) -> list[str]:
        """A comparison's analyses, each once, in the order of its columns."""
        return self.tables[name].compared

    def comparison_layout(self, name: str) -> Comparison:
        """A comparison's settings, with its analyses' labels where it has none of its own."""
        comparison = self.tables[name]
        labels: dict[str, str] = {}
        for analysis in comparison.compared:
            labels |= self.analyses[analysis].labels
        return comparison.model_copy(update={"labels": labels | comparison.labels})

    def rebinned(self, name: str) -> bool:
        """Whether an analysis is also fitted at other bin widths."""
        analysis = self.analyses[name]
        if analysis.dataset is None:
            return False
        return bool(analysis.rebinned(self.datasets[analysis.dataset]))

    def dataset_label(self, name: str | None) -> str:
        if name is None:
            return ""
        return self.datasets[name].label or name

    def is_simulated(self, name: str | None) -> bool:
        """Whether a dataset says that it is, or reads one of the simulated examples."""
        if name is None:
            return False
        dataset = self.datasets[name]
        examples = [example_at(file.path) for file in dataset.files]
        return dataset.simulated or any(example.simulated for example in examples if example)

    def as_config(self) -> PlainConfig:
        """The keys that differ from their defaults, ready to be written as YAML."""
        config = self.model_dump(mode="json", exclude_defaults=True)
        if self.user:
            config["user"] = self.user  # JSON has turned its dates and numeric keys into text
        return config


def load_study(paths: Sequence[Path], overrides: Mapping[str, object] | None = None) -> Study:
    """Later files, and then the overrides, change earlier ones key by key."""
    content: PlainConfig = {}
    for path in paths:
        content = merged(content, read_config(path))
    content = merged(content, overrides or {})
    try:
        return Study.model_validate(content)
    except ValidationError as error:
        raise NetformError(_message(first_problem(error), paths)) from error


def study_of(content: Mapping[str, object]) -> Study:
    """For the API, whose caller names neither the section nor the block, so an error leaves those two keys out."""
    try:
        return Study.model_validate(content)
    except ValidationError as error:
        problem = first_problem(error)
        where = dotted(problem.place[2:]) or "the settings"
        raise NetformError(f"{where}: {problem.text}") from None


def _message(problem: Problem, paths: Sequence[Path]) -> str:
    where = where_is(paths, problem.place)
    if problem.place:
        where += f": {dotted(problem.place)}"
    text = problem.text
    if len(problem.place) == 1 and text.startswith("unknown key"):
        text += " Keys of your own go under `user`."
    if not text.endswith((".", "?")):
        text += "."
    return f"{where}: {text}"


def _as_registered_kinds(blocks: object, key: str, kinds: Mapping[str, type[Settings]]) -> object:
    """Each block as an instance of the class that its `key` names."""
    if not isinstance(blocks, dict):
        return blocks  # for pydantic to refuse
    checked = {}
    for name, block in blocks.items():
        kind = ""
        if isinstance(block, dict) and block.get(key):
            kind = str(block[key])
        if kind not in kinds:
            fault = f"no {key} {kind!r}" if kind else f"needs a `{key}`"
            if not kind and key == "model":
                fault += ", or to be `like` another analysis"
            raise MisplacedError((name, key), f"{fault}. {suggestion(kind, kinds)}")
        try:
            checked[name] = kinds[kind].model_validate(block)
        except ValidationError as error:
            problem = first_problem(error)
            raise MisplacedError((name, *problem.place), problem.text) from error
    return checked


def _check_names_differ(section: str, names: Iterable[str]) -> None:
    """Even to a file system that ignores case, or how an accent is encoded."""
    by_folder: dict[str, str] = {}
    for name in names:
        folder = unicodedata.normalize("NFC", name).casefold()
        if folder in by_folder:
            other = by_folder[folder]
            raise MisplacedError((section, name), f"would share a folder with {other!r} on some systems; rename it")
        by_folder[folder] = name


def _check_datasets_of_analyses(study: Study) -> None:
    for name, analysis in study.analyses.items():
        needs_a_dataset = type(analysis).model_fields["dataset"].is_required()
        if analysis.dataset is None and not needs_a_dataset:
            continue
        if analysis.dataset is None or analysis.dataset not in study.datasets:
            hint = suggestion(str(analysis.dataset), study.datasets)
            raise MisplacedError(("analyses", name, "dataset"), f"no dataset {analysis.dataset!r}. {hint}")
        try:
            analysis.check_modes(study.datasets[analysis.dataset])
            analysis.check(study.datasets[analysis.dataset])
        except ValueError as error:
            raise MisplacedError(("analyses", name), str(error)) from error


def _check_comparisons(study: Study) -> None:
    for name, comparison in study.tables.items():
        for wanted in comparison.compared:
            analysis = _analysis_named(study, wanted, ("tables", name, "panels" if comparison.panels else "analyses"))
            if comparison.odds_ratios and not analysis.has_log_odds:
                problem = f"the coefficients of {wanted!r} are not log odds of a link"
                raise MisplacedError(("tables", name, "odds_ratios"), problem)


def _check_calibrations(study: Study) -> None:
    for name, design in study.monte_carlo.items():
        if isinstance(design, Fitted):
            place = ("monte_carlo", name, "analysis")
            analysis = _analysis_named(study, design.analysis, place)
            if not analysis.calibration:
                raise MisplacedError(place, f"a design cannot be calibrated to {analysis.model}")


def _analysis_named(study: Study, name: str, place: Place) -> Analysis:
    if name not in study.analyses:
        raise MisplacedError(place, f"no analysis {name!r}. {suggestion(name, study.analyses)}")
    return study.analyses[name]


def _check_numbers_of_chunks(study: Study) -> None:
    for name, design in study.monte_carlo.items():
        chunks = design.replications / design.chunk_size * len(design.by_case())
        if chunks > MAX_CHUNKS:
            raise MisplacedError(("monte_carlo", name), f"makes over {MAX_CHUNKS:,} jobs; raise `chunk_size`")
