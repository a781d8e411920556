"""Follows the user's rules back to their scripts and raw files, for the archive's packing list."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import yaml

from netform.base.sources import PACKAGE
from netform.pipeline.makers import DEEPEST, OwnJob, script_of_rule
from netform.pipeline.own_code import is_code, mentioned_in_file
from netform.project.packing import PackingList
from netform.study.layout import normal_spelling, spelling, suffix_of

if TYPE_CHECKING:
    from netform.pipeline.build import Build


def _files_of(path: str) -> list[str]:
    """A file, or those in a folder."""
    if Path(path).is_dir():
        return [spelling(file) for file in sorted(Path(path).rglob("*")) if file.is_file()]
    return [spelling(path)] if Path(path).is_file() else []


def _ancestors(path: str, build: "Build", depth: int = 0) -> list[str]:
    """A file and all that the user's rules make it from, whether or not they are here or may be shared."""
    jobs = build.makers.own_jobs(path) if depth < DEEPEST else []
    earlier = [file for job in jobs for each in job.inputs for file in _ancestors(each, build, depth + 1)]
    return [path, *_files_of(path), *earlier]


def _job_for_a_replicator(path: str, build: "Build") -> OwnJob | None:
    """The user's job that makes a file, unless it needs one that is absent or left out."""
    job = build.makers.runnable_job(path)
    if job is None or any(build.study.archive.leaves_out(file) for each in job.inputs for file in _files_of(each)):
        return None
    return job


def _starting_points(path: str, build: "Build") -> list[str]:
    """The files that a replicator needs in order to have this one."""
    if job := _job_for_a_replicator(path, build):
        return [file for each in job.inputs for file in _starting_points(each, build)]
    return [] if build.makers.is_netforms_output(path) else _files_of(path)


def _netforms_own_files(build: "Build") -> set[Path]:
    """The user may keep scripts and rules in netform's folders, so those are told apart by what names them."""
    included = re.findall(r'^include: "(.*)"', build.snakefile.read_text(encoding="utf-8"), re.MULTILINE)
    files = [build.snakefile, *(build.snakefile.parent / name for name in included), *PACKAGE.rglob("*.py")]
    return {path.resolve() for path in files}


def _is_a_source(path: str, build: "Build") -> bool:
    """What a run makes may hold restricted results, whatever its name ends in."""
    is_made = path.startswith("results/") or build.makers.of(path) or build.makers.made_folder_around(path)
    return Path(path).is_file() and not is_made


def _with_what_they_mention(code: Iterable[str], build: "Build") -> tuple[set[str], set[str]]:
    """All the user's code, and the other files that it names."""
    found, others, waiting, netforms = set(), set(), list(code), _netforms_own_files(build)
    while waiting:
        path = waiting.pop()
        if path not in found and _is_a_source(path, build) and Path(path).resolve() not in netforms:
            found.add(path)
            for mentioned in mentioned_in_file(path):
                if is_code(mentioned):
                    waiting.append(mentioned)
                elif _is_a_source(mentioned, build):
                    others.add(mentioned)
    return found, others


def _own_rules(build: "Build") -> list[Any]:
    netforms = _netforms_own_files(build)
    return [rule for rule in build.workflow.rules if Path(rule.snakefile).resolve() not in netforms]


def _rule_files_and_scripts(build: "Build") -> Iterator[str]:
    yield from (normal_spelling(file.path) for file in build.workflow.included)
    for rule in _own_rules(build):
        if script := script_of_rule(rule):
            yield script
        if isinstance(rule.conda_env, str):
            yield normal_spelling(Path(rule.snakefile).parent / rule.conda_env)


def _inputs_of_other_rules(build: "Build") -> set[str]:
    """A rule with wildcards is reached through the rules, or the `also_build`, that name its outputs."""
    jobs = [OwnJob.of(rule, {}) for rule in _own_rules(build) if not rule.has_wildcards()]
    paths = [*build.study.also_build, *(path for job in jobs for path in job.inputs)]
    return {file for path in paths for file in _starting_points(path, build) if _is_a_source(file, build)}


def _files_by_part(build: "Build") -> dict[str, list[str]]:
    parts = {f"datasets/{name}": (each.files, each.waves) for name, each in build.study.datasets.items()}
    parts |= {f"analyses/{name}": (each.files(), None) for name, each in build.study.analyses.items()}
    return {
        part: [path for file in files for path in build.makers.files_for(file.path, waves)]
        for part, (files, waves) in parts.items()
    }


def _arguments(build: "Build") -> list[str]:
    """Those that a replicator must repeat. With netform's own Snakefile, the archive has a config.yaml instead."""
    arguments: list[str] = []
    if not build.is_main and spelling(build.workflow.main_snakefile) != "Snakefile":
        arguments += ["--snakefile", spelling(build.workflow.main_snakefile)]
    if not build.is_main and build.workflow.overwrite_configfiles:
        arguments += ["--configfile", *map(spelling, build.workflow.overwrite_configfiles)]
    return arguments


def packing_list(build: "Build") -> PackingList:
    made, behind, related, inputs = {}, {}, {}, _inputs_of_other_rules(build)
    for part, paths in _files_by_part(build).items():
        remade = [path for path in paths if _job_for_a_replicator(path, build) or build.makers.is_netforms_output(path)]
        starts = [file for path in remade for file in _starting_points(path, build)]
        inputs.update(starts)
        made[part] = [file for path in remade for file in _files_of(path)]
        behind[part] = [file for file in starts if not is_code(file)]
        related[part] = [file for path in paths for file in _ancestors(path, build) if not is_code(file)]
    own_code, mentioned = _with_what_they_mention([*_rule_files_and_scripts(build), *filter(is_code, inputs)], build)
    config_files = [spelling(path) for path in build.origin.files or build.workflow.configfiles]
    return PackingList(
        reports=[build.recipes.outline(suffix_of(target)) for target in build.inputs.archived_targets()],
        config_files=config_files,
        config_was_changed=bool(build.workflow.config_settings.config),
        user_keys=yaml.safe_dump(build.study.user if build.is_main else {}, sort_keys=False),
        snakefile=str(build.snakefile),
        own_snakefile=None if build.is_main else spelling(build.workflow.main_snakefile),
        arguments=_arguments(build),
        made=made,
        behind=behind,
        related=related,
        own_code=sorted(own_code),
        other_inputs=sorted(path for path in inputs if not is_code(path)),
        undeclared=sorted(mentioned - inputs - own_code - set(config_files)),
    )
