"""The functions that the Snakefile and its rules call."""

import gc
import re
from collections.abc import Iterable
from pathlib import Path

from snakemake.workflow import Workflow

from netform.base.errors import NetformError, exiting_on_error
from netform.pipeline.build import Build
from netform.pipeline.running import read_only
from netform.pipeline.running.watcher import Watcher
from netform.study.config_file import PlainConfig
from netform.study.environment import share_with_jobs

_MATCHES_NOTHING = "(?!)"


def start(workflow: Workflow, config: PlainConfig, snakefile: Path) -> Build:
    """Read and check the config, and follow the run. A mistake ends it here, in one line."""
    gc.freeze()  # Snakemake's own objects last as long as the run, and searching them for garbage is slow
    with exiting_on_error():
        build = Build(workflow, config, snakefile)
        _share_user_keys(build, config)
        if watcher := Watcher.at_work():  # each `use rule` reads a module again
            if watcher.build.study != build.study:
                raise NetformError("two studies cannot share results/. Give each its own --directory.")
            return watcher.build
    share_with_jobs()
    if workflow.is_main_process:
        if workflow.output_settings.dryrun and read_only.is_read_only():
            read_only.move_to_a_mirror()
        Watcher(build).attach()
    return build


def _share_user_keys(build: Build, config: PlainConfig) -> None:
    """The user's rules read them as `config["user"]`. A Snakefile of the user's keeps any that it has already."""
    if build.placement.is_main or (build.study.user and "user" not in config):
        config["user"] = build.study.user


def any_of(names: Iterable[str]) -> str:
    """A wildcard constraint that matches these names alone."""
    choices = [re.escape(name) for name in names]
    if not choices:
        return _MATCHES_NOTHING
    return f"(?:{'|'.join(choices)})"


def restore(variables: dict[str, object], outer: dict[str, object]) -> None:
    """Snakefiles share their variables. This leaves those of before, and those whose names start with `netform`."""
    for name in variables.keys() - outer.keys():
        if not name.lower().startswith("netform"):
            del variables[name]
    variables.update(outer)
