"""The whole config: read as text, checked before any job starts."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Self

from pydantic import Field, SerializeAsAny, ValidationError, ValidationInfo, field_validator, model_validator

from netform.base.errors import NetformError, suggestion
from netform.base.settings import Name, Settings, Texts
from netform.content.settings import Comparison
from netform.examples.catalog import example_at
from netform.models import registry
from netform.models.registry import MODELS
from netform.models.settings import Analysis, Design
from netform.montecarlo.settings import Fitted
from netform.reading.paths import pattern_regex
from netform.study.config_file import line_of, read_config
from netform.study.dataset import DescribedDataset
from netform.study.layout import normal_spelling

MAX_CHUNKS = 10_000
DESIGNS = registry.DESIGNS | {"fitted": Fitted}


class Archive(Settings):
    minimum_agents: int = Field(10, ge=3)
    add: Texts = Field(default_factory=list)
    leave_out: Texts = Field(default_factory=list)

    def leaves_out(self, path: str) -> bool:
        """Whether or not the file is there. A folder goes with its files, and they with it."""
        file = Path(normal_spelling(path))
        for pattern in map(normal_spelling, self.leave_out):
            names_it = any(pattern_regex(pattern).fullmatch(each.as_posix()) for each in (file, *file.parents))
            if names_it or Path(pattern).is_relative_to(file):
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

    @field_validator("analyses", "monte_carlo", mode="before")
    @classmethod
    def _as_registered_kinds(cls, blocks: Any, info: ValidationInfo) -> Any:
        key, kinds = ("model", MODELS) if info.field_name == "analyses" else ("design", DESIGNS)
        if not isinstance(blocks, dict):
            return blocks
        checked = {}
        for name, block in blocks.items():
            kind = str(block.get(key) or "") if isinstance(block, dict) else ""
            if kind not in kinds:
                problem = f"no {key} {kind!r}" if kind else f"needs a `{key}`"
                raise _Misplaced((name, key), f"{problem}. {suggestion(kind, kinds)}")
            try:
                checked[name] = kinds[kind].model_validate(block)
            except ValidationError as error:
                place, problem = _first_problem(error)
                raise _Misplaced((name, *place), problem) from error
        return checked

    @model_validator(mode="after")
    def _blocks_agree(self) -> Self:
        if not (self.datasets or self.analyses or self.monte_carlo):
            raise ValueError("nothing to build; add `datasets` or `monte_carlo`")
        for section in ("datasets", "analyses", "tables", "monte_carlo"):
            seen: dict[str, str] = {}
            for name in getattr(self, section):
                if (other := seen.setdefault(unicodedata.normalize("NFC", name).casefold(), name)) != name:
                    raise _Misplaced((section, name), f"would share a folder with {other!r} on some systems; rename it")
        for name, analysis in self.analyses.items():
            if analysis.dataset is None and not type(analysis).model_fields["dataset"].is_required():
                continue
            if analysis.dataset is None or analysis.dataset not in self.datasets:
                problem = f"no dataset {analysis.dataset!r}. {suggestion(str(analysis.dataset), self.datasets)}"
                raise _Misplaced(("analyses", name, "dataset"), problem)
            try:
                analysis.check(self.datasets[analysis.dataset])
            except ValueError as error:
                raise _Misplaced(("analyses", name), str(error)) from error
        named = [(("tables", name, "analyses"), each) for name, table in self.tables.items() for each in table.analyses]
        named += [
            (("monte_carlo", name, "analysis"), each.analysis)
            for name, each in self.monte_carlo.items()
            if isinstance(each, Fitted)
        ]
        for place, wanted in named:
            if wanted not in self.analyses:
                raise _Misplaced(place, f"no analysis {wanted!r}. {suggestion(wanted, self.analyses)}")
            if place[0] == "monte_carlo" and not self.analyses[wanted].calibration:
                raise _Misplaced(place, f"a design cannot be calibrated to {self.analyses[wanted].model}")
        for name, design in self.monte_carlo.items():
            if design.replications / design.chunk_size * len(design.by_case()) > MAX_CHUNKS:
                raise _Misplaced(("monte_carlo", name), f"makes over {MAX_CHUNKS:,} jobs; raise `chunk_size`")
        return self

    def target_of(self, name: str) -> str | None:
        """An analysis is built on demand if it, or its dataset, says so."""
        analysis = self.analyses[name]
        return analysis.target or (self.datasets[analysis.dataset].target if analysis.dataset else None)

    def comparison_layout(self, name: str) -> Comparison:
        """A comparison's settings, with its analyses' labels where it has none of its own."""
        comparison = self.tables[name]
        labels: dict[str, str] = {}
        for analysis in comparison.analyses:
            labels |= self.analyses[analysis].labels
        return comparison.model_copy(update={"labels": labels | comparison.labels})

    def rebinned(self, name: str) -> bool:
        """Whether an analysis is also fitted at other bin widths."""
        analysis = self.analyses[name]
        return analysis.dataset is not None and bool(analysis.rebinned(self.datasets[analysis.dataset]))

    def is_simulated(self, name: str | None) -> bool:
        """Whether a dataset says that it is, or reads one of the simulated examples."""
        if name is None:
            return False
        examples = [example_at(file.path) for file in self.datasets[name].files]
        return self.datasets[name].simulated or any(example.simulated for example in examples if example)


class _Misplaced(ValueError):
    """A problem found above the key that has it."""

    def __init__(self, place: tuple[Any, ...], problem: str) -> None:
        super().__init__(problem)
        self.place = place


def _first_problem(error: ValidationError) -> tuple[tuple[Any, ...], str]:
    detail = error.errors()[0]
    place = tuple(part for part in detail["loc"] if not re.search(r"\[", str(part)))
    cause = detail.get("ctx", {}).get("error")
    if isinstance(cause, ValueError):
        unknown = re.match(r"unknown key '(.*?)'\.", str(cause))
        return (*place, *getattr(cause, "place", unknown.groups() if unknown else ())), str(cause)
    if detail["type"] == "missing":
        return place, "is required"
    expected = re.sub(r" or instance of \w+", "", detail["msg"]).replace("Input should", "should")
    return place, f"{expected}; it is {detail['input']!r:.60}"


def _merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    both = {key for key in changes if isinstance(base.get(key), Mapping) and isinstance(changes[key], Mapping)}
    return {**base, **changes, **{key: _merged(base[key], changes[key]) for key in both}}


def study_of(content: Mapping[str, Any]) -> Study:
    try:
        return Study.model_validate(content)
    except ValidationError as error:
        place, problem = _first_problem(error)
        raise NetformError(f"{'.'.join(map(str, place[2:])) or 'the settings'}: {problem}") from None


def load_study(paths: Sequence[Path], overrides: Mapping[str, Any] | None = None) -> Study:
    """Later files, and then the overrides, change earlier ones key by key."""
    content: dict[str, Any] = {}
    for layer in [*map(read_config, paths), overrides or {}]:
        content = _merged(content, layer)
    try:
        return Study.model_validate(content)
    except ValidationError as error:
        place, problem = _first_problem(error)
        where = f"{paths[-1]}, line {line_of(paths[-1], place)}" if paths else "the config"
        if place:
            where += f": {'.'.join(map(str, place))}"
        if len(place) == 1 and problem.startswith("unknown key"):
            problem += " Keys of your own go under `user`."
        raise NetformError(f"{where}: {problem}{'' if problem.endswith(('.', '?')) else '.'}") from error
