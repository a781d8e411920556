"""Why a job failed, as it tells the console."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from netform.base.errors import NetformError, SettingError


@dataclass(frozen=True)
class Explanation:
    text: str
    place: list[str | int] = field(default_factory=list)  # the config's keys that lead to the cause, if it lies there


def explanation_of(error: NetformError, wildcards: Mapping[str, str]) -> Explanation:
    keys = error.place if isinstance(error, SettingError) else ()
    if analysis := wildcards.get("analysis"):
        return Explanation(f"analysis {analysis!r}: {error}", ["analyses", analysis, *keys])
    if keys and (dataset := wildcards.get("dataset")):
        return Explanation(f"dataset {dataset!r}: {error}", ["datasets", dataset, *keys])
    return Explanation(str(error))
