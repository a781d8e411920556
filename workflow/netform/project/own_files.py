"""The user's own rules, their scripts and the raw files behind them, found from Snakemake's rules."""

import contextlib
import re
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from snakemake.exceptions import RuleException, WorkflowError

from netform.pipeline.layout import is_inside_study, spelling, suffix_of
from netform.pipeline.makers import is_netforms, script_of_rule
from netform.project.packing import PackingList, is_code
from netform.reading.paths import present_files
from netform.sources import PACKAGE

if TYPE_CHECKING:
    from netform.pipeline.build import Build

_DEEPEST = 20  # rules in a row; a rule such as "{file}" from "{file}.gz" would go on for ever
_QUOTED_FILE = re.compile(r"""["']([^"'\n{}]{1,200}\.\w+)["']""")
_BARE_FILE = re.compile(r"[\w./-]{1,200}\.\w+")
_PYTHON_IMPORT = re.compile(r"^\s*(?:from\s+([\w.]+)\s+)?import\s+([\w.]+)", re.MULTILINE)


def _files_of(path: str) -> list[str]:
    """A file, or those in a folder."""
    if Path(path).is_dir():
        return [spelling(file) for file in sorted(Path(path).rglob("*")) if file.is_file()]
    return [spelling(path)] if Path(path).is_file() else []


class _Tracer:
    def __init__(self, build: "Build") -> None:
        self._makers = build.makers
        patterns = build.study.archive.leave_out
        self._left_out = {spelling(match.path) for pattern in patterns for match in present_files(pattern)}

    def inputs_behind(self, rule: Any, wildcards: dict[str, str], depth: int = 0) -> list[str] | None:
        """The sources of one job. None if a replicator could not run it."""
        try:
            inputs = rule.expand_input(wildcards)[0]
        except (RuleException, WorkflowError):
            return None
        sources = []
        for path in map(str, inputs):
            if (behind := self.behind(path, depth + 1)) is None:
                behind = _files_of(path)
                if not behind or self._left_out.intersection(behind):
                    return None
            sources += behind
        return sources

    def behind(self, path: str, depth: int = 0) -> list[str] | None:
        """The sources that a file is made from. None if it is one itself. A result of netform's stands for itself."""
        for rule in self._makers.of(path) if depth < _DEEPEST else []:
            if is_netforms(rule):
                return [] if path.startswith("results/examples/") else [path]
            if (sources := self.inputs_behind(rule, rule.get_wildcards(path), depth)) is not None:
                return sources
        return None


def _mentioned_in(code: str) -> Iterator[str]:
    """The files of the study that a script names or imports, from its own folder or from the study's."""
    text = Path(code).read_text(encoding="utf-8", errors="replace")
    names = _QUOTED_FILE.findall(text) + _BARE_FILE.findall(text)
    for package, name in _PYTHON_IMPORT.findall(text):
        for module in (package.strip("."), name, f"{package}.{name}".strip(".")):
            names += [module.replace(".", "/") + ending for ending in (".py", "/__init__.py")]
    for name in dict.fromkeys(names):
        for path in (Path(code).parent / name, Path(name)):
            with contextlib.suppress(OSError):  # too long for a file's name
                if path.is_file() and is_inside_study(path.resolve()):
                    yield spelling(path.resolve())


def _with_what_they_mention(code: Iterable[str], netforms: set[Path]) -> tuple[list[str], set[str]]:
    """All the user's code, and the other files that it names."""
    found, others, waiting = set(), set(), list(code)
    while waiting:
        if (path := waiting.pop()) not in found and Path(path).resolve() not in netforms:
            found.add(path)
            for mentioned in _mentioned_in(path):
                if is_code(mentioned):
                    waiting.append(mentioned)
                else:
                    others.add(mentioned)
    return sorted(found), others


def _script_and_environment(rule: Any) -> list[str]:
    files = [script_of_rule(rule)]
    if isinstance(rule.conda_env, str):
        files.append(spelling(Path(rule.snakefile).parent / rule.conda_env))
    return [file for file in files if file and Path(file).is_file()]


def _netforms_own_files(build: "Build") -> set[Path]:
    """The user may keep scripts and rules in netform's folders, so those are told apart by what names them."""
    included = re.findall(r'^include: "(.*)"', build.snakefile.read_text(encoding="utf-8"), re.MULTILINE)
    files = [build.snakefile, *(build.snakefile.parent / name for name in included), *PACKAGE.rglob("*.py")]
    return {path.resolve() for path in files}


def packing_list(build: "Build") -> dict[str, Any]:
    study, workflow, tracer = build.study, build.workflow, _Tracer(build)
    parts = {f"datasets/{name}": (each.files, each.waves) for name, each in study.datasets.items()}
    parts |= {f"analyses/{name}": (each.files(), None) for name, each in study.analyses.items()}
    made: dict[str, list[str]] = {part: [] for part in parts}
    behind: dict[str, list[str]] = {part: [] for part in parts}
    for part, (files, waves) in parts.items():
        for path in (path for file in files for path in build.makers.files_for(file.path, waves)):
            if (sources := tracer.behind(path)) is not None:
                made[part] += [path, *_files_of(path)]
                behind[part] += sources

    netforms = _netforms_own_files(build)
    own_rules = [rule for rule in workflow.rules if Path(rule.snakefile).resolve() not in netforms]
    inputs = {path for sources in behind.values() for path in sources}
    for rule in own_rules:
        if not rule.has_wildcards():
            inputs.update(tracer.inputs_behind(rule, {}) or [])
    rule_files = [spelling(file.path) for file in workflow.included]
    scripts = [file for rule in own_rules for file in _script_and_environment(rule)]
    code = [path for path in [*rule_files, *scripts, *filter(is_code, inputs)] if Path(path).is_file()]
    own_code, mentioned = _with_what_they_mention([path for path in code if not build.makers.of(path)], netforms)

    config_files = [spelling(path) for path in build.origin.files or workflow.configfiles]
    arguments = []
    if not build.is_main and spelling(workflow.main_snakefile) != "Snakefile":
        arguments += ["--snakefile", spelling(workflow.main_snakefile)]
    if not build.is_main and workflow.overwrite_configfiles:
        arguments += ["--configfile", *map(spelling, workflow.overwrite_configfiles)]
    return asdict(
        PackingList(
            reports=[build.recipes.outline(suffix_of(target)) for target in build.inputs.archived_targets()],
            config_files=config_files,
            config_was_changed=bool(workflow.config_settings.config),
            snakefile=str(build.snakefile),
            own_snakefile=None if build.is_main else spelling(workflow.main_snakefile),
            arguments=arguments,
            made=made,
            behind={part: [path for path in sources if not is_code(path)] for part, sources in behind.items()},
            own_code=own_code,
            other_inputs=sorted(path for path in inputs if not is_code(path) and not build.makers.of(path)),
            undeclared=sorted(path for path in mentioned - inputs - set(config_files) if not build.makers.of(path)),
        )
    )
