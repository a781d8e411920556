"""Dataclasses to the plain values that JSON holds, and back. A stored JSON file's keys are its dataclass's fields."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import Field, fields, is_dataclass
from functools import cache
from typing import Any, ClassVar, Protocol, TypeVar, cast


class Dataclass(Protocol):
    """An instance of any dataclass."""

    __dataclass_fields__: ClassVar[dict[str, Field]]


Kind = TypeVar("Kind")


def as_plain(value: object) -> Any:
    """Strict JSON has no dataclasses, no NumPy types, no NaN and no infinity. The last two become None.

    A field whose default is None stands for something that not every file has, and is left out while it is None.
    """
    if is_dataclass(value):
        content = {}
        for field in fields(value):
            item = getattr(value, field.name)
            if item is not None or field.default is not None:
                content[field.name] = as_plain(item)
        return content
    if hasattr(value, "tolist"):  # a NumPy array or scalar
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): as_plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def as_dataclass(content: object, kind: type[Kind]) -> Kind:
    """Checked against the fields' types, however deeply nested. Keys that have no field are passed over."""
    adapter = _adapter_of(cast(Hashable, kind))
    return adapter.validate_python(content)


@cache
def _adapter_of(kind: Any) -> Any:
    """Making it takes far longer than using it."""
    from pydantic import TypeAdapter  # a job that reads no JSON does without it

    return TypeAdapter(kind)
