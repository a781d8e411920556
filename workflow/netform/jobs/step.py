"""One job as its script sees it. A script's `run(step)` returns the content of each output, by the file's name."""

import importlib
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from netform.base.storage import Folder


@dataclass(frozen=True)
class Step:
    recipe: dict[str, Any]
    inputs: dict[str, list[str]]  # by their names in the rule
    outputs: list[str]
    threads: int
    given: dict[str, Any] = field(default_factory=dict)  # by the rule, beyond the recipe
    also_read: list[str] = field(default_factory=list)  # the script adds what no rule could declare

    @property
    def arguments(self) -> dict[str, Any]:
        return dict(self.recipe["arguments"])

    @property
    def wildcards(self) -> dict[str, str]:
        return dict(self.recipe["wildcards"])

    @property
    def output_names(self) -> list[str]:
        return [Path(path).name for path in self.outputs]

    def settings(self, name: str) -> Any:
        block = self.recipe["settings"][name]
        module, kind = block["class"].split(":")
        return getattr(importlib.import_module(module), kind).model_validate(json.loads(block["values"]))

    def folders(self, name: str) -> list[Folder]:
        """The folders that an input's files lie in, in the rule's order."""
        return list(map(Folder, dict.fromkeys(Path(path).parent for path in self.inputs.get(name, []))))

    def folder(self, name: str) -> Folder:
        return self.folders(name)[0]
