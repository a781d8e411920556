"""The whole config: read as text, checked before any job starts."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Self

import yaml
from pydantic import Field, SerializeAsAny, ValidationError, ValidationInfo, field_validator, model_validator

from netform.errors import NetformError, suggestion
from netform.models.base import Analysis, Design
from netform.models.registry import DESIGNS, MODELS
from netform.montecarlo.settings import Fitted
from netform.reading.settings import Dataset
from netform.reporting.settings import Comparison
from netform.settings import Name, Settings

MAX_CHUNKS = 10_000


class Study(Settings):
    title: str = "Network formation: results"
    seed: int = Field(20160401, ge=0)
    datasets: dict[Name, Dataset] = Field(default_factory=dict)
    analyses: dict[Name, SerializeAsAny[Analysis]] = Field(default_factory=dict)
    tables: dict[Name, Comparison] = Field(default_factory=dict)
    monte_carlo: dict[Name, SerializeAsAny[Design]] = Field(default_factory=dict)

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


class _TextLoader(yaml.SafeLoader):
    """Leaves scalars as text for the schema to convert, since YAML would make NO false and 007 seven."""

    yaml_implicit_resolvers = {  # noqa: RUF012
        first: [(tag, pattern) for tag, pattern in resolvers if tag.endswith((":null", ":merge"))]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def compose_mapping_node(self, anchor: Any) -> Any:
        node, seen = super().compose_mapping_node(anchor), set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value in seen:
                raise yaml.MarkedYAMLError(problem=f"{key.value!r} appears twice", problem_mark=key.start_mark)
            seen.add(str(key.value))
        return node


def _read(path: Path) -> dict[str, Any]:
    try:
        content = yaml.load(path.read_bytes(), _TextLoader)
    except OSError as error:
        raise NetformError(f"{path}: cannot be read ({error.strerror}).") from error
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise NetformError(
            f"{path}, line {line}: {error.problem}. Check the indentation, and quote paths with {{}}."
        ) from error
    except yaml.YAMLError as error:
        raise NetformError(f"{path}: not a text file in UTF-8. Save it as UTF-8.") from error
    if not isinstance(content, dict):
        raise NetformError(f"{path}: expected keys such as `datasets:`. See config.yaml for an example.")
    return content


def _line_of(path: Path, place: Sequence[Any]) -> int:
    node, line = yaml.compose(path.read_bytes(), _TextLoader), 1
    for part in place:
        if isinstance(node, yaml.MappingNode) and (found := [pair for pair in node.value if pair[0].value == part]):
            line, node = found[0][0].start_mark.line + 1, found[0][1]
    return line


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
    for layer in [*map(_read, paths), overrides or {}]:
        content = _merged(content, layer)
    try:
        return Study.model_validate(content)
    except ValidationError as error:
        place, problem = _first_problem(error)
        where = f"{paths[-1]}, line {_line_of(paths[-1], place)}" + (f": {'.'.join(map(str, place))}" if place else "")
        raise NetformError(f"{where}: {problem}{'' if problem.endswith(('.', '?')) else '.'}") from error
