"""One config file as plain content, before any of its keys is checked."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml

from netform.base.errors import NetformError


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


def read_config(path: Path) -> dict[str, Any]:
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


def line_of(path: Path, place: Sequence[Any]) -> int:
    node, line = yaml.compose(path.read_bytes(), _TextLoader), 1
    for part in place:
        if isinstance(node, yaml.MappingNode) and (found := [pair for pair in node.value if pair[0].value == part]):
            line, node = found[0][0].start_mark.line + 1, found[0][1]
    return line
