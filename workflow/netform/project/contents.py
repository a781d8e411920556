"""What goes into an archive, and what must stay out."""

import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any

from netform.pipeline.config import Study
from netform.pipeline.state import RESULTS
from netform.reading.paths import matching_files


def _file_blocks(block: Any) -> Iterator[dict[str, Any]]:
    """Every part of a dumped config that names a raw file."""
    if isinstance(block, dict):
        if isinstance(block.get("path"), str) and not Path(block["path"]).resolve().is_relative_to(RESULTS.resolve()):
            yield block
        for key, value in block.items():
            yield from _file_blocks(value) if key not in ("labels", "set") else ()


def portable_config(study: Study) -> tuple[dict[str, Any], dict[str, dict[str, Path]]]:
    """The config with every raw path inside the study's folder; and for each dataset or analysis, its raw files by that
    path.
    """
    config, folders = study.model_dump(mode="json", exclude_defaults=True), dict[Path, str]()
    files: dict[str, dict[str, Path]] = {}
    for section in ("datasets", "analyses"):
        for name, settings in config.get(section, {}).items():
            own = files.setdefault(f"{section}/{name}", {})
            for block in _file_blocks(settings):
                pattern, matches = Path(block["path"]).expanduser(), matching_files(block["path"])
                if not pattern.is_absolute() and ".." not in pattern.parts:
                    own |= {match.path.as_posix(): match.path for match in matches}
                    continue
                base = Path(re.split(r"[{*]", pattern.as_posix())[0] + "x").parent
                inside = PurePosixPath(folders.setdefault(base, f"data/external/{len(folders) + 1}"))
                own |= {str(inside / match.path.relative_to(base)): match.path for match in matches}
                block["path"] = str(inside / pattern.relative_to(base))
    return config, files


def restricted_parts(study: Study, files: dict[str, dict[str, Path]]) -> set[str]:
    """The datasets and analyses marked restricted, the analyses of those datasets, and whatever shares a file with
    them.
    """
    parts = {
        f"{section}/{name}"
        for section in ("datasets", "analyses")
        for name, each in getattr(study, section).items()
        if each.restricted
    }
    while True:
        hidden = {path.resolve() for part in parts for path in files[part].values()}
        more = {part for part, own in files.items() if hidden & {path.resolve() for path in own.values()}}
        more |= {
            f"analyses/{name}" for name, analysis in study.analyses.items() if f"datasets/{analysis.dataset}" in parts
        }
        if more <= parts:
            return parts
        parts |= more


def without(config: dict[str, Any], parts: set[str]) -> dict[str, Any]:
    """A dumped config, less these datasets and analyses and all that depends on them."""
    kept = {section: dict(config.get(section, {})) for section in ("datasets", "analyses", "tables", "monte_carlo")}
    gone = set(parts)
    for section, blocks in kept.items():
        for name, block in list(blocks.items()):
            uses = {
                f"datasets/{block.get('dataset')}",
                *(f"analyses/{each}" for each in block.get("analyses", [block.get("analysis")])),
            }
            if f"{section}/{name}" in gone or uses & gone:
                gone.add(f"{section}/{name}")
                del blocks[name]
    return config | kept
