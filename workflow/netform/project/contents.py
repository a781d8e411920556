"""Which raw files go into an archive and under what names, and which must stay out."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

from netform.project.packing import PackingList
from netform.reading.paths import is_pattern, present_files
from netform.study.config import Study
from netform.study.layout import is_inside_study, spelling


@dataclass
class RawData:
    """A part is a dataset or an analysis, named as in `datasets/village`."""

    config: dict[str, Any]  # the study's, with every path inside its folder
    # By part, then by each path or pattern in that config or behind it: the files, by their names in the archive.
    by_part: dict[str, dict[str, dict[str, Path]]] = field(default_factory=dict)
    renamed: dict[str, str] = field(default_factory=dict)  # the archive's spelling of each path that it moves

    def files(self, part: str) -> dict[str, Path]:
        return {name: path for files in self.by_part[part].values() for name, path in files.items()}

    def portable(self, text: str) -> str:
        """With the archive's paths in place of the machine's."""
        if not self.renamed:
            return text
        paths = "|".join(map(re.escape, sorted(self.renamed, key=len, reverse=True)))
        return re.sub(paths, lambda found: self.renamed[found[0]], text)


def _file_blocks(block: Any) -> Iterator[dict[str, Any]]:
    """Every part of a dumped config that names a raw file."""
    if isinstance(block, dict):
        if isinstance(block.get("path"), str):
            yield block
        for key, value in block.items():
            if key not in ("labels", "set", "codebook"):
                yield from _file_blocks(value)


def raw_data_of(study: Study, packing: PackingList) -> RawData:
    raw = RawData(study.model_dump(mode="json", exclude_defaults=True))
    if study.user:
        raw.config["user"] = study.user
    external: dict[Path, str] = {}  # the archive's folder for each that lies outside the study

    def name_in_archive(path: str | Path, base: Path) -> str:
        if is_inside_study(path):
            return spelling(path)
        folder = external.setdefault(base, f"data/external/{len(external) + 1}")
        return str(PurePosixPath(folder) / Path(path).expanduser().relative_to(base))

    for section in ("datasets", "analyses"):
        for name, settings in raw.config.get(section, {}).items():
            part = f"{section}/{name}"
            own = raw.by_part[part] = {}
            for block in _file_blocks(settings):
                pattern = block["path"]
                base = next(folder for folder in Path(pattern).expanduser().parents if not is_pattern(str(folder)))
                block["path"] = name_in_archive(pattern, base)
                files = {name_in_archive(match.path, base): match.path for match in present_files(pattern)}
                if block["path"] != Path(pattern).as_posix():
                    raw.renamed |= {pattern: block["path"]} | {str(path): name for name, path in files.items()}
                if sources := {name: path for name, path in files.items() if name not in packing.made[part]}:
                    own[block["path"]] = sources
            for path in packing.behind[part]:
                own[path] = {path: Path(path)}
    return raw


def is_made_from_results(part: str, packing: PackingList) -> bool:
    results = ("panels", "descriptives", "extracts", "estimates", "chains", "monte_carlo", "tables")
    return any(path.startswith(f"results/{folder}/") for path in packing.related[part] for folder in results)


def restricted_parts(study: Study, raw: RawData, packing: PackingList) -> set[str]:
    """The parts marked restricted, the analyses of those datasets, and whatever shares a file with them."""
    parts = {f"datasets/{name}" for name, dataset in study.datasets.items() if dataset.restricted}
    parts |= {f"analyses/{name}" for name, analysis in study.analyses.items() if analysis.restricted}
    if parts:  # data that a user's rule makes from netform's results may be made from restricted ones
        parts |= {part for part in raw.by_part if is_made_from_results(part, packing)}
    touched = {
        part: {path.resolve() for path in [*raw.files(part).values(), *map(Path, packing.related[part])]}
        for part in raw.by_part
    }
    while True:
        hidden = {path for part in parts for path in touched[part]}
        more = {part for part, paths in touched.items() if hidden & paths}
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
