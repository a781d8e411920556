"""Which of Snakemake's rules make a file. A path in the config may be a source, or the output of any rule."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from snakemake.exceptions import RuleException, WorkflowError
from snakemake.io import is_flagged

from netform.reading.paths import is_pattern, pattern_regex, present_files
from netform.study.environment import COMMAND
from netform.study.layout import normal_spelling, spelling

DEEPEST = 20  # rules in a row; one that makes "{file}" from "{file}.gz" would go on for ever


def is_netforms(rule: Any) -> bool:
    """Whether the rule runs one of netform's scripts."""
    return bool(rule.shellcmd == COMMAND)


def script_of_rule(rule: Any) -> str | None:
    """The file that a `script:` or `notebook:` rule runs."""
    script = rule.script or rule.notebook
    if not script:
        return None
    return normal_spelling(Path(rule.basedir.path, script))


@dataclass(frozen=True)
class OwnJob:
    """One of the user's rules, with its wildcards filled in."""

    rule: Any
    inputs: list[str]
    error: str | None = None  # that an input function raised

    @classmethod
    def of(cls, rule: Any, wildcards: dict[str, str]) -> Self:
        try:
            return cls(rule, list(map(str, rule.expand_input(wildcards)[0])))
        except (RuleException, WorkflowError) as error:
            return cls(rule, [], " ".join(str(error).partition("Wildcards:")[0].split()))


class Makers:
    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow

    def of(self, path: str) -> list[Any]:
        return [rule for rule in self._workflow.rules if rule.is_producer(path)]

    def is_netforms_output(self, path: str) -> bool:
        return any(map(is_netforms, self.of(path)))

    def own_jobs(self, path: str) -> list[OwnJob]:
        return [OwnJob.of(rule, rule.get_wildcards(path)) for rule in self.of(path) if not is_netforms(rule)]

    def lacking(self, job: OwnJob, depth: int = 0) -> list[str]:
        """The files that keep a job from running: its own inputs, or those of the jobs that would make them."""
        lacking = []
        for path in job.inputs:
            if not Path(path).exists() and not self.is_netforms_output(path):
                makers = [maker for maker in self.own_jobs(path) if not maker.error] if depth < DEEPEST else []
                by_maker = sorted((self.lacking(maker, depth + 1) for maker in makers), key=len)
                lacking += by_maker[0] if by_maker else [path]
        return lacking

    def runnable_job(self, path: str) -> OwnJob | None:
        """The user's job that could make a file now."""
        return next((job for job in self.own_jobs(path) if not job.error and not self.lacking(job)), None)

    def made_folder_around(self, path: str) -> str | None:
        """The `directory()` output that a path lies in, if any."""
        for folder in Path(spelling(path)).parents[:-1]:
            if not is_pattern(name := folder.as_posix()) and self.has_flag(name, "directory"):
                return name
        return None

    def is_temporary(self, path: str) -> bool:
        return self.has_flag(self.made_folder_around(path) or path, "temp")

    def has_flag(self, path: str, flag: str) -> bool:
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
