"""Rebuild an unpacked archive in a scratch folder, pack it again, and compare the results of the two."""

import contextlib
import hashlib
import json
import os
import subprocess
import sys
import tempfile
from collections import deque
from collections.abc import Container
from pathlib import Path
from typing import Any

import yaml

from netform.base.errors import NetformError, listing
from netform.project.bundles import BUNDLES, REFERENCE, unzipped
from netform.project.contents import without
from netform.project.differences import difference
from netform.project.missing import joint_digest
from netform.reading.paths import present_files
from netform.study.config import load_study

_NOT_CHECKED = "not checked, as it needs restricted data"
_LINES_OF_A_FAILURE = 12


def _rebuilt_in_place(folder: Path) -> dict[str, str]:
    """The hash of each result that a run in this folder has written, by its path."""
    digests: dict[str, str] = {}
    for record in folder.glob("results/**/.recipes/*.json"):
        with contextlib.suppress(ValueError, LookupError, TypeError):
            digests |= json.loads(record.read_bytes())["outputs"]
    return digests


def _archived_files(folder: Path) -> dict[str, bytes]:
    """As they were packed, with the bundles opened. Any other change than a rebuild in place is an error."""
    if not (folder / "SHA256SUMS").is_file():
        raise NetformError(f"{folder.resolve()}: no SHA256SUMS here. Run this in an unpacked archive.")
    files: dict[str, bytes] = {}
    changed, replaced, rebuilt = [], [], _rebuilt_in_place(folder)
    for line in (folder / "SHA256SUMS").read_text(encoding="utf-8").splitlines():
        digest, _, name = line.partition("  ")
        content = (folder / name).read_bytes() if (folder / name).is_file() else None
        found = None if content is None else hashlib.sha256(content).hexdigest()
        if content is not None and found == digest:
            files |= unzipped(content) if name in BUNDLES else {name: content}
        elif found and found == rebuilt.get(name):
            replaced.append(name)
        else:
            changed.append(name)
    if changed or (replaced and REFERENCE not in files):
        raise NetformError(f"changed or missing since the archive was made: {listing(changed or replaced)}.")
    if replaced:
        print(f"A rebuild in place has replaced {len(replaced)} results, so their copies in {REFERENCE} are checked.")
        files |= {name: content for name, content in unzipped(files[REFERENCE]).items() if name in replaced}
    return files


def _restricted_files(
    folder: Path, needed: dict[str, dict[str, str]], packed: Container[str]
) -> tuple[dict[str, bytes], set[str]]:
    """Those that the replicator has put in place, and the parts that still lack some."""
    files: dict[str, bytes] = {}
    lacking = set()
    with contextlib.chdir(folder):
        for part, digests in needed.items():
            for pattern, digest in digests.items():
                names = [match.path.as_posix() for match in present_files(pattern)]
                present = {name: Path(name) for name in names if name not in packed}
                if not present:
                    lacking.add(part)
                elif joint_digest(present) != digest:
                    raise NetformError(f"{pattern}: not what the authors used; the SHA-256 is in the README.")
                files |= {name: path.read_bytes() for name, path in present.items()}
    return files, lacking


def _leave_out(parts: set[str], config_files: list[Path]) -> set[str]:
    """Rewrite the scratch folder's config without these parts. Returns the targets that are left."""
    only_sums = "so only the checksums could be checked."
    try:
        (config_file,) = config_files
        study = load_study([config_file])
        config = without(study.model_dump(mode="json", exclude_defaults=True), parts)
        if study.user:
            config["user"] = study.user
    except (ValueError, NetformError):
        raise NetformError(f"restricted data are not here, and the settings are not in one file, {only_sums}") from None
    blocks = [block for section in ("datasets", "analyses", "monte_carlo") for block in config[section].values()]
    if not blocks:
        raise NetformError(f"every table rests on restricted data that are not here, {only_sums}")
    config_file.write_text(yaml.safe_dump(config, sort_keys=False), encoding="utf-8")
    return {block["target"] for block in blocks if "target" in block}


def _run_snakemake(arguments: list[str], folder: Path) -> None:
    """Showing only its progress, or its last lines if it fails."""
    command, last_lines = [sys.executable, "-m", "snakemake", *arguments], deque[str](maxlen=_LINES_OF_A_FAILURE)
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace"
    ) as run:
        for line in run.stdout or []:
            last_lines.append(line)
            if " done; " in line:
                print(line, end="", flush=True)
    if run.returncode:
        raise NetformError("the rebuild failed:\n" + "".join(last_lines).rstrip())


def _rebuild(scratch: Path, about: dict[str, Any], lacking: set[str], cores: str) -> dict[str, bytes]:
    """The files of a fresh archive, made by the code in the scratch folder."""
    targets = [target for target in about["targets"] if target != "all"]
    if lacking:
        left = _leave_out(lacking, [scratch / name for name in about.get("config_files", ["config.yaml"])])
        targets = [target for target in targets if target in left]
    # An archive takes the named targets that have been built before it, so they get a run of their own.
    for wanted in ([f"results/report_{target}.html" for target in targets], ["results/replication.zip"]):
        if wanted:
            _run_snakemake([*wanted, "--cores", cores, *about.get("arguments", [])], scratch)
    return unzipped((scratch / "results/replication.zip").read_bytes(), "replication/")


def _verdict(name: str, archived: bytes, rebuilt: bytes | None, is_partial: bool) -> str:
    if is_partial and (rebuilt is None or name.endswith(".html")):
        return _NOT_CHECKED
    if rebuilt is None:
        return "DIFFERS: it was not rebuilt"
    if is_partial and Path(name).name.startswith("numbers"):
        keys = {line.partition(b"}")[0] for line in rebuilt.split(b"\n")}
        archived = b"\n".join(line for line in archived.split(b"\n") if line.partition(b"}")[0] in keys)
    found = difference(name, archived, rebuilt)
    return f"DIFFERS{found}" if found else "matches"


def verify(folder: Path, cores: str = "8") -> None:
    files = _archived_files(folder)
    print("All files match SHA256SUMS. Rebuilding in a scratch folder.", flush=True)
    about = json.loads(files["archive.json"])
    restricted, lacking = _restricted_files(folder, about["restricted"], files)
    with tempfile.TemporaryDirectory(prefix="netform-verify-") as scratch:
        for name, content in (files | restricted).items():
            path = Path(scratch, name)
            if not name.startswith("results/") and path.resolve().is_relative_to(Path(scratch).resolve()):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
                if content.startswith(b"#!") or os.access(folder / name, os.X_OK):
                    path.chmod(0o755)
        rebuilt = _rebuild(Path(scratch), about, lacking, cores)
    # Figures and timings are not the same from one machine to the next.
    results = [name for name in sorted(files) if name.startswith("results/")]
    compared = [name for name in results if not name.startswith(("results/figures/", "results/manifest"))]
    verdicts = {name: _verdict(name, files[name], rebuilt.get(name), bool(lacking)) for name in compared}
    for name, verdict in verdicts.items():
        if not name.endswith(".csv") or verdict.startswith("DIFFERS"):  # a table's .tex speaks for both
            print(f"{name}: {verdict}")
    if different := [name for name, verdict in verdicts.items() if verdict.startswith("DIFFERS")]:
        raise NetformError(f"{len(different)} of {len(verdicts)} results differ: {listing(different, 3)}.")
    matching = list(verdicts.values()).count("matches")
    print(f"{matching} results match" + (f", and {len(verdicts) - matching} could not be checked." if lacking else "."))
