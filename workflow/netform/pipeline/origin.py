"""Whether netform's Snakefile is the main one or part of the user's, and so where the study's settings come from."""

import re
from dataclasses import dataclass
from pathlib import Path

from snakemake.common.configfile import load_configfile
from snakemake.utils import update_config
from snakemake.workflow import Workflow

from netform.base.sources import ROOT
from netform.study.config import Study, load_study
from netform.study.config_file import PlainConfig

_RULE_ALL = re.compile(r"^\s*rule\s+all\s*:", re.MULTILINE)


class Placement:
    """Where netform's Snakefile stands in the workflow."""

    def __init__(self, workflow: Workflow, snakefile: Path) -> None:
        self.workflow = workflow
        self.snakefile = snakefile
        self.is_main = Path(workflow.main_snakefile).resolve() == snakefile.resolve()

    def may_define_all(self) -> bool:
        """A Snakefile that includes netform's shares its names, and often has an `all` of its own."""
        is_a_module = not self.workflow.modifier.is_main_snakefile()
        if self.is_main or is_a_module:
            return True
        text = Path(self.workflow.main_snakefile).read_text(encoding="utf-8")
        return not (self.workflow.is_rule("all") or _RULE_ALL.search(text))


@dataclass(frozen=True)
class Origin:
    files: list[Path]  # later ones change earlier ones
    overrides: PlainConfig  # from --config, or all that a user's Snakefile passed

    def study(self) -> Study:
        return load_study(self.files, self.overrides)


def origin_of(workflow: Workflow, config: PlainConfig, is_main: bool) -> Origin:
    """Files are read again where possible, since Snakemake's `config` has made NO false and lost the lines' numbers."""
    on_command_line = list(workflow.overwrite_configfiles)
    in_directives = [Path(path) for path in workflow.configfiles[len(on_command_line) :]]
    files = in_directives + on_command_line
    overrides = dict(workflow.config_settings.config)
    if not is_main and config and config != _as_snakemake_reads(files, overrides):
        return Origin([], dict(config))  # the user's Snakefile has passed something other than the files hold
    return Origin(files or [_default_config()], overrides)


def _as_snakemake_reads(files: list[Path], overrides: PlainConfig) -> PlainConfig:
    content: PlainConfig = {}
    for file in files:
        update_config(content, load_configfile(file))
    update_config(content, overrides)
    return content


def _default_config() -> Path:
    own = Path("config.yaml")
    return own if own.exists() else ROOT / "config.yaml"
