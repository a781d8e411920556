"""Config files as plain content, before any of their keys is checked."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from netform.base.errors import NetformError

PlainConfig = dict[str, Any]  # a config or a block of it, as YAML holds it


def read_config(path: Path) -> PlainConfig:
    try:
        data = path.read_bytes()
        content = yaml.load(data, _TextLoader)
        if isinstance(content, dict) and "user" in content:
            content["user"] = yaml.safe_load(data)["user"]  # no schema converts these, so YAML does
    except OSError as error:
        raise NetformError(f"{path}: cannot be read ({error.strerror}).") from error
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise NetformError(
            f"{path}, line {line}: {error.problem}. Check the indentation, and quote paths with {{}}."
        ) from error
    except yaml.YAMLError as error:
        raise NetformError(f"{path}: not a text file in UTF-8. Save it as UTF-8.") from error
    except ValueError as error:
        raise NetformError(f"{path}: a value looks like a date and is none ({error}). Quote it.") from error
    if not isinstance(content, dict):
        raise NetformError(f"{path}: expected keys such as `datasets:`. See config.yaml for an example.")
    return content


def merged(base: Mapping[str, object], changes: Mapping[str, object]) -> PlainConfig:
    """A block that both have is merged key by key. Every other value in `changes` takes the place of the old one."""
    content = dict(base)
    for key, new in changes.items():
        old = base.get(key)
        if isinstance(old, Mapping) and isinstance(new, Mapping):
            content[key] = merged(old, new)
        else:
            content[key] = new
    return content


def line_of(path: Path, place: tuple[str | int, ...]) -> int:
    """The line of the last of these nested keys that the file has."""
    node = yaml.compose(path.read_bytes(), _TextLoader)
    line = 1
    for part in place:
        if not isinstance(node, yaml.MappingNode):
            break
        for key, value in node.value:
            if key.value == part:
                line = key.start_mark.line + 1
                node = value
                break
    return line


class _TextLoader(yaml.SafeLoader):
    """Leaves scalars as text for the schema to convert, since YAML would make NO false and 007 seven."""

    # Of YAML's guesses at what a bare word means, only those for a blank and for `<<` are kept.
    yaml_implicit_resolvers = {  # noqa: RUF012
        first: [(tag, pattern) for tag, pattern in resolvers if tag.endswith((":null", ":merge"))]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        """Refuses a key that appears twice, where YAML would keep the later one."""
        node = super().compose_mapping_node(anchor)
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value in seen:
                raise yaml.MarkedYAMLError(problem=f"{key.value!r} appears twice", problem_mark=key.start_mark)
            seen.add(str(key.value))
        return node
