"""Which datasets and analyses rest on restricted data."""

from pathlib import Path

from netform.project.archive.packing import Lineage, PackingList
from netform.project.archive.raw_data import RawData
from netform.study.config import Study

_RESULT_FOLDERS = (
    "results/panels/",
    "results/descriptives/",
    "results/extracts/",
    "results/estimates/",
    "results/chains/",
    "results/monte_carlo/",
    "results/tables/",
)


def restricted_parts(study: Study, raw: RawData, packing: PackingList) -> set[str]:
    """The parts marked restricted, the analyses of those datasets, and whatever shares a file with them."""
    parts = {f"datasets/{name}" for name, dataset in study.datasets.items() if dataset.restricted}
    parts |= {f"analyses/{name}" for name, analysis in study.analyses.items() if analysis.restricted}
    if not parts:
        return parts
    # Data that a user's rule makes from netform's results may be made from restricted ones.
    parts |= {part for part in raw.by_part if is_made_from_results(packing.lineages[part])}
    files = {part: _every_file_of(part, raw, packing) for part in raw.by_part}
    while True:
        reached = _sharing_a_file_with(parts, files) | _analyses_of(parts, study)
        if reached <= parts:
            return parts
        parts |= reached


def is_made_from_results(lineage: Lineage) -> bool:
    return any(path.startswith(_RESULT_FOLDERS) for path in lineage.related)


def _every_file_of(part: str, raw: RawData, packing: PackingList) -> set[Path]:
    """Resolved, so that two names for one file count as one."""
    paths = [*raw.files(part).values(), *map(Path, packing.lineages[part].related)]
    return {path.resolve() for path in paths}


def _sharing_a_file_with(parts: set[str], files: dict[str, set[Path]]) -> set[str]:
    hidden = {path for part in parts for path in files[part]}
    return {part for part, paths in files.items() if hidden & paths}


def _analyses_of(parts: set[str], study: Study) -> set[str]:
    return {f"analyses/{name}" for name, analysis in study.analyses.items() if f"datasets/{analysis.dataset}" in parts}
