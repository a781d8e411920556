"""Where the study's settings come from, whether netform's Snakefile is the main one or part of the user's."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from snakemake.common.configfile import load_configfile
from snakemake.utils import update_config

from netform.base.sources import ROOT
from netform.study.config import Study, load_study


@dataclass(frozen=True)
class Origin:
    files: list[Path]  # later ones change earlier ones
    overrides: dict[str, Any]  # from --config, or all that a user's Snakefile passed

    def study(self) -> Study:
        return load_study(self.files, self.overrides)


def _as_snakemake_reads(files: list[Path], overrides: dict[str, Any]) -> dict[str, Any]:
    content: dict[str, Any] = {}
    for layer in [*map(load_configfile, files), overrides]:
        update_config(content, layer)
    return content


def origin_of(workflow: Any, config: dict[str, Any], is_main: bool) -> Origin:
    """Files are read again where possible, since Snakemake's `config` has made NO false and lost the lines' numbers."""
    given = list(workflow.overwrite_configfiles)
    files = [Path(path) for path in workflow.configfiles[len(given) :]] + given  # `configfile:` directives come first
    overrides = dict(workflow.config_settings.config)
    if not is_main and config and config != _as_snakemake_reads(files, overrides):
        return Origin([], dict(config))
    default = Path("config.yaml") if Path("config.yaml").exists() else ROOT / "config.yaml"
    return Origin(files or [default], overrides)
