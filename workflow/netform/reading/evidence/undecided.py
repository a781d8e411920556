"""The error for a file that could be read in more than one way."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass

from netform.base.errors import NetformError

_BARE_IN_YAML = re.compile(r"(?!(?i:null)$)\w[\w.]*")


@dataclass(frozen=True)
class Reading:
    """One way to read a file."""

    condition: str  # follows "If", as in "it is a matrix"
    keys: Mapping[str, object]  # of the config, which choose it

    def advice(self) -> str:
        config_line = ", ".join(f"{key}: {as_yaml(value)}" for key, value in self.keys.items())
        return f"If {self.condition}, set `{config_line}`."


ADJACENCY = Reading("each line is a node and then its neighbours", {"layout": "adjacency"})


class Undecided(NetformError):
    def __init__(self, doubt: str, *readings: Reading) -> None:
        super().__init__(" ".join([doubt, *(reading.advice() for reading in readings)]))
        self.doubt = doubt
        self.readings = readings


def as_yaml(value: object) -> str:
    """A value as a user would type it in the config."""
    if isinstance(value, list):
        return f"[{', '.join(map(as_yaml, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {as_yaml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, str) and _BARE_IN_YAML.fullmatch(value):
        return value
    return json.dumps(value, ensure_ascii=False)  # YAML reads JSON
