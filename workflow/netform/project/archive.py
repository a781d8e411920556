"""A replication package: code, config, raw data, tables and figures, checksums, and a README."""

import hashlib
import io
import json
import zipfile
from pathlib import Path
from typing import Any

import jinja2
import yaml

from netform.pipeline.config import Study, load_study
from netform.pipeline.state import RESULTS
from netform.project.contents import portable_config, restricted_parts
from netform.project.files import code_files
from netform.reporting.report import gather, to_html
from netform.storage import FORMAT_VERSION, Folder

MAX_FILES = 999
BUNDLES = {"raw_data.zip": "", "figures.zip": "results/figures/", "results.zip": "results/"}
_AGGREGATES = {
    "datasets": ("descriptives/{}/summary.parquet",),
    "analyses": ("estimates/{}/coefficients.parquet", "estimates/{}/fit.json"),
    "monte_carlo": ("monte_carlo/{}/summary.parquet",),
}


def _zipped(files: dict[str, bytes], folder: str = "") -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in sorted(files.items()):
            entry = zipfile.ZipInfo(folder + name)
            entry.external_attr = (0o100755 if name == "run" else 0o100644) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def bundle_surplus(files: dict[str, bytes], raw: set[str]) -> list[str]:
    """Move files into inner archives until few enough are left, with room for the README and the sums."""
    bundled = []
    for bundle, prefix in BUNDLES.items():
        inside = [name for name in files if (name.startswith(prefix) if prefix else name in raw)]
        if inside and len(files) + 2 > MAX_FILES:
            files[bundle] = _zipped({name: files.pop(name) for name in inside})
            bundled.append(bundle)
    return bundled


def _codebook(name: str, results: Folder) -> list[dict[str, Any]]:
    """The variables as read: names, types and gaps, and no values."""
    return [
        {
            "table": table,
            "name": column,
            "type": "text" if str(values.dtype) in ("str", "object") else "number",
            "missing": int(values.isna().sum()),
        }
        for table in ("nodes", "roster", "dyads")
        if len(frame := results[f"panels/{name}/{table}.parquet"])
        for column, values in frame.items()
        if column not in ("group", "wave", "node", "source", "target", "responded")
    ]


def _config_files(study: Study, config: dict[str, Any], originals: list[Path]) -> dict[str, bytes]:
    """The user's own file with its comments, if it says exactly what was run."""
    if len(originals) == 1 and load_study(originals) == study == Study.model_validate(config):
        return {"config.yaml": originals[0].read_bytes()}
    note = "# The settings that were run, with every path inside this folder.\n"
    return {"config.yaml": (note + yaml.safe_dump(config, sort_keys=False, allow_unicode=True)).encode()}


def _results(
    reports: list[dict[str, Any]], restricted: set[str]
) -> tuple[dict[str, bytes], list[dict[str, str]], list[str]]:
    """The files from results/; each exhibit with the rule that makes it; and the exhibits that are withheld."""
    results, files, listed, withheld = Folder(RESULTS), dict[str, bytes](), [], []
    for report in reports:
        chapters, names = (
            gather(report["chapters"], results),
            [f"tables/numbers{report['suffix']}.tex", f"manifest{report['suffix']}.json"],
        )
        for chapter in chapters:
            section, _, name = chapter["key"].partition("/")
            if chapter["key"] in restricted:
                withheld += [exhibit["name"] for exhibit in chapter["exhibits"] if exhibit["individual"]]
                chapter["exhibits"] = [exhibit for exhibit in chapter["exhibits"] if not exhibit["individual"]]
                chapter["warnings"] = chapter["warnings"] if section == "analyses" else []  # those on reading quote ids
            names += [pattern.format(name) for pattern in _AGGREGATES.get(section, ())]
            for exhibit in chapter["exhibits"]:
                own = (
                    [f"tables/{exhibit['name']}.{end}" for end in ("tex", "csv")]
                    if "table" in exhibit
                    else [f"figures/{exhibit['name']}.pdf"]
                )
                listed.append(
                    {
                        "file": f"results/{own[0]}",
                        "caption": exhibit["caption"],
                        "rule": chapter["rule"],
                        "key": chapter["key"],
                    }
                )
                names += own
        files |= {f"results/{name}": (RESULTS / name).read_bytes() for name in names}
        files[f"results/report{report['suffix']}.html"] = to_html(chapters, results, report).encode()
    return files, listed, withheld


def build_archive(study: Study, originals: list[Path], reports: list[dict[str, Any]]) -> bytes:
    config, raw = portable_config(study)
    restricted, results = restricted_parts(study, raw), Folder(RESULTS)
    shared = {
        name: path.read_bytes() for part, own in raw.items() if part not in restricted for name, path in own.items()
    }
    outputs, exhibits, withheld = _results(reports, restricted)
    files = (
        {name: path.read_bytes() for name, path in code_files().items()}
        | _config_files(study, config, originals)
        | shared
        | outputs
    )
    missing = {
        part: {name: hashlib.sha256(path.read_bytes()).hexdigest() for name, path in raw[part].items()}
        for part in sorted(restricted)
    }
    targets = [report["suffix"][1:] or "all" for report in reports]
    files["archive.json"] = json.dumps(
        {"netform_format": FORMAT_VERSION, "targets": targets, "restricted": missing}, indent=2
    ).encode()
    bundled = bundle_surplus(files, set(shared))
    manifests = [results[f"manifest{report['suffix']}.json"] for report in reports]
    used = {chapter["key"] for report in reports for chapter in report["chapters"]}
    datasets = [
        {
            "name": name,
            "settings": dataset,
            "intake": results[f"panels/{name}/intake.json"],
            "codebook": _codebook(name, results),
        }
        for name, dataset in study.datasets.items()
        if f"datasets/{name}" in used
    ]
    template = (Path(__file__).parent / "templates/README.md").read_text(encoding="utf-8")
    environment = jinja2.Environment(trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True)
    environment.filters["cell"] = lambda text: " ".join(str(text).split()).replace("|", "\\|").replace("<", "&lt;")
    files["README.md"] = (
        environment.from_string(template)
        .render(
            study=study,
            study_paths=config,
            datasets=datasets,
            raw=raw,
            missing=missing,
            withheld=withheld,
            exhibits=exhibits,
            bundled=bundled,
            targets=targets,
            manifest=manifests[0],
            minutes=sum(job["seconds"] for manifest in manifests for job in manifest["jobs"]) / 60,
        )
        .encode()
    )
    files["SHA256SUMS"] = "".join(
        f"{hashlib.sha256(content).hexdigest()}  {name}\n" for name, content in sorted(files.items())
    ).encode()
    return _zipped(files, "replication/")
