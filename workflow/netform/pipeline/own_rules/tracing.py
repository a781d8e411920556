"""Follows the user's rules back to their raw files and their scripts, for the archive's packing list."""

import re
from collections.abc import Iterable
from pathlib import Path

from snakemake.workflow import Workflow

from netform.base.sources import PACKAGE
from netform.pipeline.own_rules.code import is_code, mentioned_in_file
from netform.pipeline.own_rules.makers import DEEPEST, Makers, OwnJob, script_of_rule
from netform.study.config import Archive
from netform.study.layout import normal_spelling, spelling

_INCLUDE = re.compile(r'^include: "(.*)"', re.MULTILINE)  # a line of netform's Snakefile


class DataTracer:
    """From a file back to those that the user's rules make it from."""

    def __init__(self, archive: Archive, makers: Makers) -> None:
        self._archive = archive
        self._makers = makers

    def can_be_remade(self, path: str) -> bool:
        """By a replicator, with the user's rules or netform's."""
        return self._job_for_a_replicator(path) is not None or self._makers.is_netforms_output(path)

    def starting_points(self, path: str) -> list[str]:
        """The files that a replicator needs in order to have this one."""
        if job := self._job_for_a_replicator(path):
            return [file for earlier in job.inputs for file in self.starting_points(earlier)]
        if self._makers.is_netforms_output(path):
            return []
        return files_at(path)

    def sources_of(self, paths: Iterable[str]) -> set[str]:
        """The starting points of these files that no run makes."""
        starts = {file for path in paths for file in self.starting_points(path)}
        return {file for file in starts if _is_a_source(file, self._makers)}

    def ancestors(self, path: str, depth: int = 0) -> list[str]:
        """A file and all that the user's rules make it from, whether or not they are here or may be shared."""
        files = [path, *files_at(path)]
        if depth < DEEPEST:
            for job in self._makers.own_jobs(path):
                for earlier in job.inputs:
                    files += self.ancestors(earlier, depth + 1)
        return files

    def _job_for_a_replicator(self, path: str) -> OwnJob | None:
        """The user's job that makes a file, unless it needs one that is absent or left out."""
        job = self._makers.runnable_job(path)
        if job is None:
            return None
        needed = [file for earlier in job.inputs for file in files_at(earlier)]
        if any(self._archive.leaves_out(file) for file in needed):
            return None
        return job


class CodeTracer:
    """From the user's rules to all of their code."""

    def __init__(self, workflow: Workflow, snakefile: Path, makers: Makers) -> None:
        """`snakefile` is netform's."""
        self._workflow = workflow
        self._makers = makers
        self._netforms_files = _netforms_files(snakefile)
        self._own_rules = [rule for rule in workflow.rules if not self._is_netforms(rule.snakefile)]

    def inputs_of_plain_rules(self) -> list[str]:
        """A rule with wildcards is reached through the rules, or the `also_build`, that name its outputs."""
        inputs = []
        for rule in self._own_rules:
            if not rule.has_wildcards():
                inputs += OwnJob.of(rule, {}).inputs
        return inputs

    def all_code(self, scripts_among_inputs: Iterable[str]) -> tuple[set[str], set[str]]:
        """All the user's code, and the other files that it names."""
        code = set()
        others = set()
        waiting = [*self._rule_files_and_scripts(), *scripts_among_inputs]
        while waiting:
            path = waiting.pop()
            if path in code or not _is_a_source(path, self._makers) or self._is_netforms(path):
                continue
            code.add(path)
            for mentioned in mentioned_in_file(path):
                if is_code(mentioned):
                    waiting.append(mentioned)
                elif _is_a_source(mentioned, self._makers):
                    others.add(mentioned)
        return code, others

    def _rule_files_and_scripts(self) -> list[str]:
        files = [normal_spelling(file.path) for file in self._workflow.included]
        for rule in self._own_rules:
            if script := script_of_rule(rule):
                files.append(script)
            if isinstance(rule.conda_env, str):
                files.append(normal_spelling(Path(rule.snakefile).parent / rule.conda_env))
        return files

    def _is_netforms(self, path: str) -> bool:
        return Path(path).resolve() in self._netforms_files


def files_at(path: str) -> list[str]:
    """A file, or those in a folder."""
    if Path(path).is_dir():
        return [spelling(file) for file in sorted(Path(path).rglob("*")) if file.is_file()]
    return [spelling(path)] if Path(path).is_file() else []


def _netforms_files(snakefile: Path) -> set[Path]:
    """The user may keep scripts and rules in netform's folders, so those are told apart by what names them."""
    rule_files = [snakefile.parent / name for name in _INCLUDE.findall(snakefile.read_text(encoding="utf-8"))]
    return {path.resolve() for path in [snakefile, *rule_files, *PACKAGE.rglob("*.py")]}


def _is_a_source(path: str, makers: Makers) -> bool:
    """What a run makes may hold restricted results, whatever its name ends in."""
    is_made = path.startswith("results/") or makers.of(path) or makers.made_folder_around(path)
    return Path(path).is_file() and not is_made
