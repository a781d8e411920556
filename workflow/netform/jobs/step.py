"""One job as its script sees it. A script's `run(step)` returns the content of each output, by the file's name."""

import importlib
import json
from dataclasses import dataclass, field, is_dataclass
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from netform.base.storage import Folder
from netform.study.recipe import Recipe

Kind = TypeVar("Kind")


@dataclass(frozen=True)
class Step:
    recipe: Recipe
    inputs: dict[str, list[str]]  # by their names in the rule
    outputs: list[str]
    threads: int
    beyond_recipe: object = None  # a dataclass from the rule, as plain values; a change in it reruns nothing
    also_read: list[str] = field(default_factory=list)  # the script adds what no rule could declare

    def settings(self, kind: type[Kind]) -> Kind:
        """The job's block of the config that is of this class, or of a subclass."""
        for name, values in self.recipe.settings.items():
            module, class_name = name.split(":")
            block_class = getattr(importlib.import_module(module), class_name)
            if kind in block_class.mro():
                return block_class.model_validate(json.loads(values))
        raise LookupError(f"the recipe of {self.recipe.step} has no {kind.__name__}")

    def arguments(self, kind: type[Kind]) -> Kind:
        """As the recipe book filled them in."""
        return _rebuilt(self.recipe.arguments, kind)

    def given(self, kind: type[Kind]) -> Kind:
        """What the rule has passed beyond the recipe."""
        return _rebuilt(self.beyond_recipe, kind)

    @property
    def output_names(self) -> list[str]:
        return [Path(path).name for path in self.outputs]

    def has_input(self, name: str) -> bool:
        """Whether an input of the rule has any file in this job."""
        return bool(self.inputs[name])

    def folders(self, name: str) -> list[Folder]:
        """The folders that an input's files lie in, each once, in the rule's order."""
        folders = dict.fromkeys(Path(path).parent for path in self.inputs.get(name, []))
        return [Folder(folder) for folder in folders]

    def folder(self, name: str) -> Folder:
        return self.folders(name)[0]


def _rebuilt(content: Any, kind: Any) -> Any:
    """Dataclasses, and lists and dicts of them, from plain values.

    `as_dataclass` would do, but it imports pydantic, which a job that has no settings starts without.
    """
    if isinstance(kind, type) and is_dataclass(kind):
        field_types = get_type_hints(kind)
        return kind(**{name: _rebuilt(value, field_types[name]) for name, value in content.items()})
    if get_origin(kind) is list:
        (item_type,) = get_args(kind)
        return [_rebuilt(item, item_type) for item in content]
    if get_origin(kind) is dict:
        _, value_type = get_args(kind)
        return {key: _rebuilt(value, value_type) for key, value in content.items()}
    return content
