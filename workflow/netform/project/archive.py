"""A replication package: code, config, raw data, the user's own steps, results, checksums, and a README."""

import hashlib
import json
import os
import shlex
import sys
from collections import defaultdict
from pathlib import Path

import yaml

from netform.base.errors import NetformError
from netform.base.storage import FORMAT_VERSION
from netform.project.bundles import REFERENCE, bundle_surplus, zipped
from netform.project.contents import raw_data_of, restricted_parts
from netform.project.files import code_files
from netform.project.missing import missing_files
from netform.project.own_files import INCLUDED_SNAKEFILE, OwnFiles, config_files, own_files, with_netform_beside_it
from netform.project.packing import PackingList
from netform.project.readme import described_datasets, readme
from netform.project.shared_results import SharedResults
from netform.study.config import Study

_OWN_NAMES = ("README.md", "SHA256SUMS", "archive.json", REFERENCE)
_MOST_NAMES = 30


def _code(packing: PackingList, own: OwnFiles) -> dict[str, bytes]:
    """netform's and the user's, each at its place in the study."""
    snakefile = Path(packing.snakefile)
    files = {name: path.read_bytes() for name, path in code_files(snakefile).items()}
    theirs = {name: Path(name).read_bytes() for name in own.packed}
    if packing.own_snakefile:
        files[INCLUDED_SNAKEFILE] = files.pop("Snakefile")
        theirs |= {name: with_netform_beside_it(name, snakefile) for name in own.packed if name in packing.own_code}
        if not any(INCLUDED_SNAKEFILE.encode() in content for content in theirs.values()):
            raise NetformError(
                f"{packing.own_snakefile}: write the path of netform's Snakefile as one quoted string, so that the "
                "archive can point it at its own copy."
            )
    if clashes := [name for name in theirs if name in _OWN_NAMES or files.get(name, theirs[name]) != theirs[name]]:
        raise NetformError(f"{clashes[0]}: the archive has a file of netform's by this name. Rename yours.")
    return files | theirs


def _by_folder(paths: list[str]) -> str:
    """Every name, but for a count where a folder has many files."""
    folders = defaultdict(list)
    for path in paths:
        folders[Path(path).parent.as_posix()].append(path)
    return ", ".join(
        ", ".join(inside) if len(inside) <= _MOST_NAMES else f"{len(inside):,} files in {folder}/"
        for folder, inside in folders.items()
    )


def _tell(own: OwnFiles, data_behind: list[str], withheld: list[str]) -> None:
    """Publishing is hard to undo, so the user hears what of theirs went in."""
    if packed := sorted({*own.packed, *data_behind}):
        print(f"netform: the archive has these files of yours: {_by_folder(packed)}.", file=sys.stderr)
    if own.barred:
        print(f"netform: left out, as asked: {_by_folder(own.barred)}.", file=sys.stderr)
    if own.lacking:
        print(f"netform: the archive lacks {_by_folder(own.lacking)}; `archive.add` packs a file.", file=sys.stderr)
    if withheld:
        print(f"netform: withheld for restricted data: {', '.join(withheld)}.", file=sys.stderr)


def build_archive(study: Study, packing: PackingList) -> bytes:
    if not packing.reports:
        raise NetformError("every part of the study has a `target`, and none has been built. Build one first.")
    study = study.model_copy(update={"user": yaml.safe_load(packing.user_keys)})
    raw = raw_data_of(study, packing)
    restricted = restricted_parts(study, raw, packing)
    own = own_files(study, packing, raw, restricted)
    results = SharedResults(study, raw, restricted)
    for outline in packing.reports:
        results.add_report(outline)

    open_parts = raw.by_part.keys() - restricted
    data = {name: path.read_bytes() for part in open_parts for name, path in raw.files(part).items()}
    configs = config_files(study, packing, raw)
    files = _code(packing, own) | configs | data | results.files
    files[REFERENCE] = zipped({name: content for name, content in results.files.items() if "/figures/" not in name})
    about = {
        "netform_format": FORMAT_VERSION,
        "targets": [outline["suffix"][1:] or "all" for outline in packing.reports],
        "restricted": missing_files(raw, restricted, packing),
        "arguments": packing.arguments,
        "config_files": list(configs),
    }
    files["archive.json"] = json.dumps(about, indent=2).encode()
    bundled = bundle_surplus(files, set(data))

    manifests = [json.loads(results.files[f"results/manifest{each['suffix']}.json"]) for each in packing.reports]
    keys = {chapter["key"] for outline in packing.reports for chapter in outline["chapters"]}
    reports = [f"results/report{outline['suffix']}.html" for outline in packing.reports]
    files["README.md"] = readme(
        study=study,
        about=about,
        raw=raw,
        own=own,
        packing=packing,
        results=results,
        datasets=described_datasets(study, keys, restricted),
        bundled=bundled,
        rebuild=shlex.join(["./run", *reports, *packing.arguments]),
        manifest=manifests[0],
        minutes=sum(job["seconds"] for manifest in manifests for job in manifest["jobs"]) / 60,
    )
    sums = [f"{hashlib.sha256(content).hexdigest()}  {name}\n" for name, content in sorted(files.items())]
    files["SHA256SUMS"] = "".join(sums).encode()
    _tell(own, [path for part in open_parts for path in packing.behind[part] if path in data], results.withheld)
    programs = frozenset({"run", *(name for name in own.packed if os.access(name, os.X_OK))})
    return zipped(files, "replication/", programs)
