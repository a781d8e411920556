"""Which of Snakemake's rules make a file. A path in the config may be a source, or the output of any rule."""

from pathlib import Path
from typing import Any

from snakemake.io import is_flagged

from netform.pipeline.environment import COMMAND
from netform.pipeline.layout import spelling
from netform.reading.paths import is_pattern, pattern_regex, present_files


def is_netforms(rule: Any) -> bool:
    """Whether the rule runs one of netform's scripts."""
    return bool(rule.shellcmd == COMMAND)


def script_of_rule(rule: Any) -> str | None:
    """The file that a `script:` or `notebook:` rule runs."""
    script = rule.script or rule.notebook
    if not script:
        return None
    return spelling(Path(rule.basedir.path, script).resolve())


class Makers:
    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow

    def of(self, path: str) -> list[Any]:
        return [rule for rule in self._workflow.rules if rule.is_producer(path)]

    def made_folder_around(self, path: str) -> str | None:
        """The `directory()` output that a path lies in, if any."""
        for folder in Path(spelling(path)).parents[:-1]:
            if not is_pattern(name := folder.as_posix()) and self._has_flag(name, "directory"):
                return name
        return None

    def is_temporary(self, path: str) -> bool:
        return self._has_flag(self.made_folder_around(path) or path, "temp")

    def _has_flag(self, path: str, flag: str) -> bool:
        outputs = (output for rule in self._workflow.rules for output in rule.output)
        return any(is_flagged(output, flag) and output.match(path) for output in outputs)

    def files_for(self, path: str, waves: list[str] | None = None) -> list[str]:
        """What a path or pattern of the config stands for: files that are there, and those that rules can make.

        A rule with a wildcard could make any number of files. They count if another rule names them, or if the
        dataset lists its waves.
        """
        if folder := self.made_folder_around(path):
            return [folder]
        candidates = [spelling(path)]
        if is_pattern(path):
            regex = pattern_regex(spelling(path))
            candidates = [name for name in self._named_files() if regex.fullmatch(name)]
            by_wave = [spelling(path).replace("{wave}", wave) for wave in waves or []]
            candidates += [name for name in by_wave if not is_pattern(name)]
        made = [name for name in candidates if self.of(name)]
        return sorted({*made, *(spelling(match.path) for match in present_files(path))})

    def _named_files(self) -> set[str]:
        files = (file for rule in self._workflow.rules for file in [*rule.input, *rule.output])
        return {str(file) for file in files if isinstance(file, str) and not file.contains_wildcard()}  # type: ignore[attr-defined]
