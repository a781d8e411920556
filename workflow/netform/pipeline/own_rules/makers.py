"""Which of Snakemake's rules make a file. A path in the config may be a source, or the output of any rule."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

from snakemake.exceptions import RuleException, WorkflowError
from snakemake.io import contains_wildcard, is_flagged
from snakemake.rules import Rule
from snakemake.workflow import Workflow

from netform.reading.paths import is_pattern, pattern_regex, present_files
from netform.study.environment import COMMAND
from netform.study.layout import normal_spelling, spelling

DEEPEST = 20  # rules in a row; one that makes "{file}" from "{file}.gz" would go on for ever


@dataclass(frozen=True)
class OwnJob:
    """One of the user's rules, with its wildcards filled in."""

    rule: Rule
    inputs: list[str]
    error: str | None = None  # that an input function raised

    @classmethod
    def of(cls, rule: Rule, wildcards: dict[str, str]) -> Self:
        try:
            inputs, *_ = rule.expand_input(wildcards)
        except (RuleException, WorkflowError) as error:
            message, _, _ = str(error).partition("Wildcards:")
            return cls(rule, [], " ".join(message.split()))
        return cls(rule, [str(path) for path in inputs])


class Makers:
    def __init__(self, workflow: Workflow) -> None:
        self._workflow = workflow

    def of(self, path: str) -> list[Rule]:
        return [rule for rule in self._workflow.rules if rule.is_producer(path)]

    def is_netforms_output(self, path: str) -> bool:
        return any(is_netforms(rule) for rule in self.of(path))

    def own_jobs(self, path: str) -> list[OwnJob]:
        return [OwnJob.of(rule, rule.get_wildcards(path)) for rule in self.of(path) if not is_netforms(rule)]

    def runnable_job(self, path: str) -> OwnJob | None:
        """The user's job that could make a file now."""
        for job in self.own_jobs(path):
            if not job.error and not self.lacking(job):
                return job
        return None

    def lacking(self, job: OwnJob, depth: int = 0) -> list[str]:
        """The files that keep a job from running: its own inputs, or those of the jobs that would make them."""
        lacking = []
        for path in job.inputs:
            if not Path(path).exists() and not self.is_netforms_output(path):
                lacking += self._lacking_to_make(path, depth)
        return lacking

    def _lacking_to_make(self, path: str, depth: int) -> list[str]:
        """What the job that is nearest to making an absent file lacks; the file itself if there is no such job."""
        if depth >= DEEPEST:
            return [path]
        by_job = [self.lacking(job, depth + 1) for job in self.own_jobs(path) if not job.error]
        return min(by_job, key=len, default=[path])

    def files_for(self, path: str, waves: list[str] | None = None) -> list[str]:
        """What a path or pattern of the config stands for: files that are there, and those that rules can make."""
        if folder := self.made_folder_around(path):
            return [folder]
        if is_pattern(path):
            candidates = self._candidates_for(spelling(path), waves or [])
        else:
            candidates = [spelling(path)]
        made = {name for name in candidates if self.of(name)}
        present = {spelling(match.path) for match in present_files(path)}
        return sorted(made | present)

    def _candidates_for(self, pattern: str, waves: list[str]) -> list[str]:
        """A rule with a wildcard could make any number of files. They count if another rule names them, or if the
        dataset lists its waves.
        """
        regex = pattern_regex(pattern)
        candidates = [name for name in self._files_named_in_full() if regex.fullmatch(name)]
        for wave in waves:
            name = pattern.replace("{wave}", wave)
            if not is_pattern(name):
                candidates.append(name)
        return candidates

    def _files_named_in_full(self) -> set[str]:
        names = set()
        for rule in self._workflow.rules:
            for file in [*rule.input, *rule.output]:
                if isinstance(file, str) and not contains_wildcard(file):  # an input may be a function
                    names.add(str(file))
        return names

    def made_folder_around(self, path: str) -> str | None:
        """The `directory()` output that a path lies in, if any."""
        for folder in Path(spelling(path)).parents[:-1]:  # the last is "." or "/"
            name = folder.as_posix()
            if not is_pattern(name) and self.has_flag(name, "directory"):
                return name
        return None

    def is_temporary(self, path: str) -> bool:
        return self.has_flag(self.made_folder_around(path) or path, "temp")

    def has_flag(self, path: str, flag: str) -> bool:
        """Whether some rule marks this output, as with `temp()`."""
        for rule in self._workflow.rules:
            if any(is_flagged(output, flag) and output.match(path) for output in rule.output):
                return True
        return False


def is_netforms(rule: Rule) -> bool:
    """Whether the rule runs one of netform's scripts."""
    return rule.shellcmd == COMMAND


def script_of_rule(rule: Rule) -> str | None:
    """The file that a `script:` or `notebook:` rule runs."""
    script = rule.script or rule.notebook
    if not script:
        return None
    return normal_spelling(Path(rule.basedir.path, script))
