"""Config files as plain content, before any of their keys is checked."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from netform.base.errors import NetformError

PlainConfig = dict[str, Any]  # a config or a block of it, as YAML holds it
_EXPRESSION_KEYS = ("where", "where_pairs", "define")
_HAS_AN_EXPRESSION = re.compile(rb"\b(?:where|where_pairs|define|hypotheses|interact|\w*terms):|[`<>]|[=!]=| in \[")
_BANG = "YAML drops a ! at the start of a value"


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
        raise NetformError(f"{path}, line {line}: {error.problem}. {_advice(error, data)}") from error
    except yaml.reader.ReaderError as error:
        raise NetformError(_unreadable_character(path, data, error)) from error
    except ValueError as error:
        raise NetformError(f"{path}: a value looks like a date and is none ({error}). Quote it.") from error
    if not isinstance(content, dict):
        raise NetformError(f"{path}: expected keys such as `datasets:`. See config.yaml for an example.")
    return content


def _unreadable_character(path: Path, data: bytes, error: yaml.reader.ReaderError) -> str:
    """YAML counts in bytes if it could not decode them, and otherwise in characters."""
    if error.encoding != "unicode":
        line = data.count(b"\n", 0, error.position) + 1
        return f"{path}, line {line}: not text in UTF-8. Save the file as UTF-8."
    line = data.decode(errors="replace").count("\n", 0, error.position) + 1
    return f"{path}, line {line}: an invisible control character. Type the line again, and save the file as UTF-8."


def _advice(error: yaml.MarkedYAMLError, data: bytes) -> str:
    problem = error.problem or ""
    if "'\\t'" in problem:
        return "Indent with spaces, not tabs."
    if "appears twice" in problem:
        return "Keep one."
    if "alias" in problem or "alias" in (error.context or ""):
        return "Put what starts with * in quotes, unless it repeats a block that is marked with &."
    if problem == _BANG:
        return "Write `not`."
    if "escape" in problem or "escape" in (error.context or ""):
        return "Write a path with / in the place of \\."
    start = error.context_mark
    if start and error.problem_mark and start.line < error.problem_mark.line and "block" not in (error.context or ""):
        return f"Look at what starts on line {start.line + 1}: a bracket, a quotation mark or a colon may be missing."
    line = data.splitlines()[error.problem_mark.line :][:1] if error.problem_mark else []
    if line and _HAS_AN_EXPRESSION.search(line[0]):
        return """Check the indentation, and put each whole term or expression in quotes: "caste in ['A', 'B']"."""
    return "Check the indentation, and quote paths with {}."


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


def where_is(paths: Sequence[Path], place: tuple[str | int, ...]) -> str:
    """The file that has the most of these nested keys, the last among equals; and the line of the innermost."""
    if not paths:
        return "the config"
    lines_by_path = {path: _lines_of(path, place) for path in reversed(paths)}
    path = max(lines_by_path, key=lambda path: len(lines_by_path[path]))
    lines = lines_by_path[path] or [1]
    return f"{path}, line {lines[-1]}"


def is_copied(paths: Sequence[Path], place: tuple[str | int, ...]) -> bool:
    """Whether an analysis has this key only through `like`."""
    if len(place) < 3 or place[0] != "analyses":
        return False

    def is_written(key: str | int) -> bool:
        return any(len(_lines_of(path, (*place[:2], key))) == 3 for path in paths)

    return is_written("like") and not is_written(place[2])


def _lines_of(path: Path, place: tuple[str | int, ...]) -> list[int]:
    """Of each of the keys that the file has. One that it lacks may be pydantic's own, and is passed over."""
    node = yaml.compose(path.read_bytes(), _TextLoader)
    lines = []
    for part in place:
        if isinstance(node, yaml.SequenceNode) and isinstance(part, int) and part < len(node.value):
            lines.append(node.value[part].start_mark.line + 1)
        if not isinstance(node, yaml.MappingNode):
            break
        entries = {str(key.value): (key, value) for key, value in node.value}
        if part == "terms" and part not in entries and "add_terms" in entries:
            return [*lines, entries["add_terms"][0].start_mark.line + 1]
        if part in entries:
            key, node = entries[str(part)]
            lines.append(key.start_mark.line + 1)
    return lines


class _TextLoader(yaml.SafeLoader):
    """Leaves scalars as text for the schema to convert, since YAML would make NO false and 007 seven."""

    # Of YAML's guesses at what a bare word means, only those for a blank and for `<<` are kept.
    yaml_implicit_resolvers = {  # noqa: RUF012
        first: [(tag, pattern) for tag, pattern in resolvers if tag.endswith((":null", ":merge"))]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    _keys: tuple[object, ...] = ()  # that lead to the node in hand

    def compose_node(self, parent: yaml.Node | None, index: Any) -> yaml.Node | None:
        """Refuses `where: ! rich`, which YAML would read as `where: rich`."""
        above = self._keys
        self._keys = (*above, index.value if isinstance(index, yaml.ScalarNode) else None)
        event: Any = self.peek_event()
        is_expression = any(key in _EXPRESSION_KEYS for key in self._keys[3:])  # below a dataset's or analysis's name
        if is_expression and self.check_event(yaml.ScalarEvent) and str(event.tag).startswith("!"):
            raise yaml.MarkedYAMLError(problem=_BANG, problem_mark=event.start_mark)
        node = super().compose_node(parent, index)
        self._keys = above
        return node

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        """Refuses a key that appears twice, where YAML would keep the later one."""
        node = super().compose_mapping_node(anchor)
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value in seen:
                raise yaml.MarkedYAMLError(problem=f"{key.value!r} appears twice", problem_mark=key.start_mark)
            seen.add(str(key.value))
        return node
