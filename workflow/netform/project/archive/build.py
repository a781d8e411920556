"""A replication package: code, config, raw data, the user's own steps, results, checksums, and a README."""

import hashlib
import json
import os
from dataclasses import asdict

import yaml

from netform.base.errors import NetformError
from netform.base.storage import FORMAT_VERSION
from netform.project.archive.about import ABOUT, README, REFERENCE, SUMS, TOP_FOLDER, About
from netform.project.archive.bundles import bundle_surplus, zipped
from netform.project.archive.code import packed_code, packed_configs
from netform.project.archive.notice import tell_the_user
from netform.project.archive.own_files import own_files
from netform.project.archive.packing import PackingList
from netform.project.archive.raw_data import raw_data_of
from netform.project.archive.readme import readme
from netform.project.archive.restricted.missing import missing_files
from netform.project.archive.restricted.parts import restricted_parts
from netform.project.archive.shared_results import SharedResults
from netform.study.config import Study


def build_archive(study: Study, packing: PackingList) -> bytes:
    if not packing.reports:
        raise NetformError("every part of the study has a `target`, and none has been built. Build one first.")
    study = study.model_copy(update={"user": yaml.safe_load(packing.user_keys)})

    # What may go in.
    raw = raw_data_of(study, packing)
    restricted = restricted_parts(study, raw, packing)
    own = own_files(study.archive, packing, raw, restricted)
    results = SharedResults(study, raw, restricted)
    for outline in packing.reports:
        results.add_report(outline)

    # The content of each file, by its name in the archive.
    data = {name: path.read_bytes() for name, path in raw.open_files(restricted).items()}
    configs = packed_configs(study, packing, raw)
    files = packed_code(packing, own.packed) | configs | data | results.files

    # What the archive says about itself.
    about = About(
        netform_format=FORMAT_VERSION,
        targets=[outline.suffix.removeprefix("_") or "all" for outline in packing.reports],
        restricted=missing_files(raw, restricted, packing),
        arguments=packing.arguments,
        config_files=list(configs),
    )
    files[ABOUT] = json.dumps(asdict(about), indent=2).encode()
    files[REFERENCE] = zipped({name: content for name, content in results.files.items() if "/figures/" not in name})
    bundled = bundle_surplus(files, set(data))
    files[README] = readme(study, packing, about, raw, own, results, bundled)
    files[SUMS] = _sums(files)

    tell_the_user(own, packing.behind_open_parts(restricted) & set(data), results.withheld)
    programs = {name for name in own.packed if os.access(name, os.X_OK)} | {"run"}
    return zipped(files, TOP_FOLDER, programs)


def _sums(files: dict[str, bytes]) -> bytes:
    """As `sha256sum` writes them."""
    lines = [f"{hashlib.sha256(content).hexdigest()}  {name}\n" for name, content in sorted(files.items())]
    return "".join(lines).encode()
