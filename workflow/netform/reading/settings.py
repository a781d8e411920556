"""The `datasets` block of the config."""

import codecs
import re
from typing import Annotated, Any, Literal, Self, get_args
from zoneinfo import ZoneInfo

from pydantic import Field, StringConstraints, field_validator, model_validator

from netform.base.settings import Settings, Target, Texts

Format = Literal["text", "xlsx", "stata", "parquet", "graphml", "gml", "pajek", "dl", "mtx"]
Unit = Literal["hour", "day", "week", "month", "quarter", "year"]
UNITS = get_args(Unit)
Digest = Annotated[str, StringConstraints(pattern="^[0-9a-fA-F]{64}$", to_lower=True)]
_SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": 86_400, "week": 604_800}


class Time(Settings):
    column: str
    width: float | None = Field(None, gt=0)
    unit: Unit | None = None
    origin: str | None = None
    format: str | None = None
    epoch: Literal["seconds", "milliseconds", "excel", "stata"] | None = None
    timezone: str | None = None

    @field_validator("width", mode="before")
    @classmethod
    def _duration_in_seconds(cls, width: Any) -> Any:
        match = re.fullmatch(rf"(\d+\.?\d*) *({'|'.join(_SECONDS)})s?", str(width))
        return float(match[1]) * _SECONDS[match[2]] if match else width

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, zone: str) -> str:
        try:
            ZoneInfo(zone)
        except (KeyError, ValueError, OSError):
            raise ValueError(f"{zone!r} is not a time zone; write it like 'Europe/Copenhagen' or 'UTC'") from None
        return zone

    @model_validator(mode="after")
    def _one_way_to_bin(self) -> Self:
        if (self.width is None) == (self.unit is None):
            raise ValueError("give either `width` or `unit`")
        if self.unit and self.origin:
            raise ValueError("`origin` goes with `width`; a `unit` follows the calendar")
        return self


class Rule(Settings):
    """Which values of a column count as yes. With neither `values` nor `threshold`: all but zero and 'no'."""

    column: str | None = None
    values: Texts | None = None
    threshold: float | None = None

    @model_validator(mode="before")
    @classmethod
    def _column_alone(cls, rule: Any) -> Any:
        return {"column": rule} if isinstance(rule, str) else rule

    @model_validator(mode="after")
    def _one_test(self) -> Self:
        if self.values is not None and self.threshold is not None:
            raise ValueError("give `values` or `threshold`, not both")
        return self

    @property
    def is_explicit(self) -> bool:
        return self.values is not None or self.threshold is not None


class File(Settings):
    path: str = Field(min_length=1)
    url: str | None = Field(None, pattern="^https?://")
    sha256: Digest | dict[str, Digest] | None = None
    format: Format | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: Literal[".", ","] | None = None
    comment: str | None = None
    header: bool | None = None
    sheet: str | None = None
    labels: bool = True
    group: str | None = None
    wave: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _path_alone(cls, file: Any) -> Any:
        return {"path": file} if isinstance(file, str) else file

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, encoding: str) -> str:
        try:
            codecs.lookup(encoding)
        except LookupError:
            raise ValueError(f"{encoding!r} is not an encoding; try 'utf-8' or 'cp1252'") from None
        return encoding

    @field_validator("separator")
    @classmethod
    def _one_character(cls, separator: str) -> str:
        separator = {"tab": "\t", "\\t": "\t", "space": " "}.get(separator, separator)
        if len(separator) != 1 or not separator.isascii() or separator in '"\r\n':
            raise ValueError("give one character, 'tab' or 'space'")
        return separator

    @model_validator(mode="after")
    def _one_source_each(self) -> Self:
        for key in ("group", "wave"):
            if getattr(self, key) and f"{{{key}}}" in self.path:
                raise ValueError(f"the path already supplies the {key}, so leave out `{key}`")
        if self.url and self.sha256 is None:
            raise ValueError("a `url` needs the file's `sha256`")
        placeholders = len(set(re.findall(r"\{group\}|\{wave\}|\*", self.path)))
        if self.sha256 is not None and ("*" in self.path or placeholders != isinstance(self.sha256, dict)):
            raise ValueError(
                "`sha256` is one hash for a plain path, or a hash for each {group}, or each {wave}, of a pattern"
            )
        return self

    def pinned(self) -> list[tuple[str, str | None, str]]:
        """The path, address and SHA-256 of each file that the config pins."""
        digests = self.sha256 if isinstance(self.sha256, dict) else {"": self.sha256} if self.sha256 else {}

        def filled(text: str, key: str) -> str:
            return text.replace("{group}", key).replace("{wave}", key)

        return [(filled(self.path, key), self.url and filled(self.url, key), digest) for key, digest in digests.items()]

    @property
    def has_groups(self) -> bool:
        return self.group is not None or "{group}" in self.path

    @property
    def has_waves(self) -> bool:
        return self.wave is not None or "{wave}" in self.path

    def named_columns(self) -> list[str]:
        """The columns that the config names, which tell the header from a title above it."""
        return [column for column in (self.group, self.wave) if column]


class CovariateFile(File):
    missing: dict[str, Texts] | Texts = Field(default_factory=list)
    categorical: Texts = Field(default_factory=list)
    indicators: dict[str, Rule] = Field(default_factory=dict)

    @field_validator("indicators")
    @classmethod
    def _each_has_a_column(cls, indicators: dict[str, Rule]) -> dict[str, Rule]:
        if lacking := [name for name, rule in indicators.items() if rule.column is None]:
            raise ValueError(f"{lacking[0]!r} needs a `column`")
        return indicators


class Nodes(CovariateFile):
    id: str | None = None
    responded: Rule | None = None
    paired: dict[str, tuple[str, str]] = Field(default_factory=dict)
    source: str | None = None
    target: str | None = None

    def named_columns(self) -> list[str]:
        return super().named_columns() + [column for column in (self.id, self.source, self.target) if column]

    @model_validator(mode="after")
    def _paired_columns_need_both_ends(self) -> Self:
        given = [bool(self.paired), bool(self.source), bool(self.target)]
        if any(given) and (not all(given) or self.id or self.responded):
            raise ValueError("`paired`, `source` and `target` go together, and in place of `id` and `responded`")
        if self.responded and not self.responded.column:
            raise ValueError("`responded` needs a `column`")
        return self


class Dyads(CovariateFile):
    source: str | None = None
    target: str | None = None
    columns: Texts | None = None
    defaults: dict[str, float] = Field(default_factory=dict)
    symmetric: bool = False

    def named_columns(self) -> list[str]:
        return super().named_columns() + [column for column in (self.source, self.target) if column]


class Edges(File):
    source: str | None = None
    target: Texts | None = None
    time: Time | None = None
    layout: Literal["list", "matrix"] | None = None
    matrix_ids: Literal["rows", "columns", "position"] | None = None
    link: Rule = Rule()
    missing: Texts = Field(default_factory=list)
    structural: Texts = Field(default_factory=list)
    relation: str | None = None

    def named_columns(self) -> list[str]:
        columns = (self.source, *(self.target or ()), self.link.column, self.time and self.time.column)
        return super().named_columns() + [column for column in columns if column]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.time and self.has_waves:
            raise ValueError("give `time` or a wave, not both")
        if (self.source is None) != (self.target is None):
            raise ValueError("give both `source` and `target`, or neither")
        if self.layout == "matrix" and self.named_columns():
            raise ValueError("a matrix has no columns to name; put {group} or {wave} in the path")
        return self


class Dataset(Settings):
    edges: Edges
    nodes: Nodes | None = None
    dyads: Dyads | None = None
    directed: bool = False
    symmetrize: Literal["either", "both"] = "either"
    one_report: Literal["unobserved", "enough"] = "unobserved"
    unlisted_nodes: Literal["refuse", "add", "drop"] = "refuse"
    waves: Texts | None = None
    label: str | None = None
    simulated: bool = False
    target: Target | None = None
    restricted: bool = False
    source: str | None = None
    terms_of_use: str | None = None
    codebook: dict[str, str] = Field(default_factory=dict)

    @property
    def files(self) -> list[File]:
        return [file for file in (self.edges, self.nodes, self.dyads) if file]

    @model_validator(mode="after")
    def _files_agree(self) -> Self:
        if len({file.has_groups for file in self.files}) > 1:
            raise ValueError("give a `group` for every file or for none")
        if any(file.has_waves for file in self.files[1:]) and not (self.edges.has_waves or self.edges.time):
            raise ValueError("the node or dyad table has waves, so `edges` needs a `wave` or a `time` too")
        if self.waves and not self.edges.has_waves:
            raise ValueError("`waves` lists the values of a wave column or of {wave} in the path of `edges`")
        if self.waves and len(set(self.waves)) < len(self.waves):
            raise ValueError("`waves` names a wave twice")
        if self.directed and (self.symmetrize, self.one_report) != ("either", "unobserved"):
            raise ValueError("`symmetrize` and `one_report` apply to undirected networks only")
        if (self.symmetrize, self.one_report) == ("both", "enough"):
            raise ValueError("`symmetrize: both` needs two reports, so one cannot be enough")
        return self
