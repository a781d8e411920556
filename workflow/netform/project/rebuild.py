"""A fresh archive, made in a scratch folder by the code of the archive that is being verified."""

import os
import subprocess
import sys
from collections import deque
from pathlib import Path

import yaml

from netform.base.errors import NetformError
from netform.project.archive.about import TOP_FOLDER, About
from netform.project.archive.bundles import unzipped
from netform.study.config import load_study
from netform.study.config_file import PlainConfig
from netform.study.layout import ARCHIVE, report_page

_LINES_OF_A_FAILURE = 12
_IN_A_PROGRESS_LINE = " done; "
_ONLY_SUMS = "so only the checksums could be checked."


def lay_out(files: dict[str, bytes], scratch: Path, unpacked: Path) -> None:
    """Write all but the results. A name that leads out of the scratch folder is passed over."""
    for name, content in files.items():
        path = scratch / name
        if name.startswith("results/") or not path.resolve().is_relative_to(scratch.resolve()):
            continue
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        if content.startswith(b"#!") or os.access(unpacked / name, os.X_OK):
            path.chmod(0o755)


def rebuild(scratch: Path, about: About, lacking_parts: set[str], cores: str) -> dict[str, bytes]:
    """The files of the fresh archive. It does without the parts that lack their restricted data."""
    targets = [target for target in about.targets if target != "all"]
    if lacking_parts:
        targets_left = _leave_out(lacking_parts, [scratch / name for name in about.config_files])
        targets = [target for target in targets if target in targets_left]
    options = ["--cores", cores, *about.arguments]
    # An archive takes the named targets that have been built before it, so they get a run of their own.
    if targets:
        _run_snakemake([*map(report_page, targets), *options], scratch)
    _run_snakemake([ARCHIVE, *options], scratch)
    return unzipped((scratch / ARCHIVE).read_bytes(), TOP_FOLDER)


def _leave_out(parts: set[str], config_files: list[Path]) -> set[str]:
    """Rewrite the scratch folder's config without these parts. Returns the targets that are left."""
    config = _without(_config_in_one_file(config_files), parts)
    blocks = [*config["datasets"].values(), *config["analyses"].values(), *config["monte_carlo"].values()]
    if not blocks:
        raise NetformError(f"every table rests on restricted data that are not here, {_ONLY_SUMS}")
    config_files[0].write_text(yaml.safe_dump(config, sort_keys=False), encoding="utf-8")
    return {block["target"] for block in blocks if "target" in block}


def _config_in_one_file(config_files: list[Path]) -> PlainConfig:
    refusal = NetformError(f"restricted data are not here, and the settings are not in one file, {_ONLY_SUMS}")
    if len(config_files) != 1:
        raise refusal
    try:
        return load_study(config_files).as_config()
    except (ValueError, NetformError):
        raise refusal from None


def _without(config: PlainConfig, parts: set[str]) -> PlainConfig:
    """The config, less these datasets and analyses and all that depends on them."""
    config = dict(config)
    gone = set(parts)
    for section in ("datasets", "analyses", "tables", "monte_carlo"):  # each uses only those before it
        kept = {}
        for name, block in config.get(section, {}).items():
            if f"{section}/{name}" in gone or _parts_used_by(block) & gone:
                gone.add(f"{section}/{name}")
            else:
                kept[name] = block
        config[section] = kept
    return config


def _parts_used_by(block: PlainConfig) -> set[str]:
    parts = {f"analyses/{name}" for name in block.get("analyses", [])}
    parts |= {f"analyses/{name}" for names in block.get("panels", {}).values() for name in names if name}
    if block.get("analysis"):
        parts.add(f"analyses/{block['analysis']}")
    if block.get("dataset"):
        parts.add(f"datasets/{block['dataset']}")
    return parts


def _run_snakemake(arguments: list[str], folder: Path) -> None:
    """Showing only its progress, or its last lines if it fails."""
    command = [sys.executable, "-m", "snakemake", *arguments]
    last_lines: deque[str] = deque(maxlen=_LINES_OF_A_FAILURE)
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace"
    ) as run:
        for line in run.stdout or []:
            last_lines.append(line)
            if _IN_A_PROGRESS_LINE in line:
                print(line, end="", flush=True)
    if run.returncode:
        raise NetformError("the rebuild failed:\n" + "".join(last_lines).rstrip())
