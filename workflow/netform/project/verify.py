"""Rebuild an unpacked archive in a scratch folder, and compare its tables."""

import difflib
import hashlib
import json
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import yaml

from netform.errors import NetformError, listing
from netform.pipeline.config import load_study
from netform.project.archive import BUNDLES
from netform.project.contents import without


def _checked_files(folder: Path) -> tuple[dict[str, bytes], list[str]]:
    """The archive's files with their bundles opened, and those that are missing or changed."""
    if not (folder / "SHA256SUMS").is_file():
        raise NetformError(f"{folder.resolve()}: no SHA256SUMS here. Run this in an unpacked archive.")
    files, changed = {}, []
    for line in (folder / "SHA256SUMS").read_text(encoding="utf-8").splitlines():
        digest, _, name = line.partition("  ")
        if (folder / name).is_file():
            files[name] = (folder / name).read_bytes()
        if name not in files or hashlib.sha256(files[name]).hexdigest() != digest:
            changed.append(name)
        elif name in BUNDLES:
            with zipfile.ZipFile(folder / name) as bundle:
                files |= {inner: bundle.read(inner) for inner in bundle.namelist()}
    return files, changed


def _first_difference(archived: str, rebuilt: str) -> str:
    lines = list(difflib.ndiff(archived.split("\n"), rebuilt.split("\n")))
    return "".join(
        f"\n    {label}: {line[2:150]}"
        for mark, label in (("-", "archived"), ("+", "rebuilt"))
        for line in [each for each in lines if each[0] == mark][:1]
    )


def _rebuild(folder: Path, scratch: Path, files: dict[str, bytes], cores: str) -> set[str]:
    """Returns the parts that were left out for want of their restricted files."""
    about, lacking = json.loads(files["archive.json"]), set()
    for part, digests in about["restricted"].items():
        for name, digest in digests.items():
            if not (folder / name).is_file():
                lacking.add(part)
                continue
            files[name] = (folder / name).read_bytes()
            if hashlib.sha256(files[name]).hexdigest() != digest:
                raise NetformError(f"{name}: not the file that the authors used; its SHA-256 is in the README.")
    for name, content in files.items():
        if not name.startswith("results/") and (path := scratch / name).resolve().is_relative_to(scratch.resolve()):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
    config = without(load_study([scratch / "config.yaml"]).model_dump(mode="json", exclude_defaults=True), lacking)
    blocks = [block for section in ("datasets", "analyses", "monte_carlo") for block in config[section].values()]
    if not blocks:
        raise NetformError(
            "every table rests on restricted data that are not here, so only the checksums could be checked."
        )
    (scratch / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False), encoding="utf-8")
    targets = [
        target
        for target in about["targets"]
        if target == "all" or any(block.get("target") == target for block in blocks)
    ]
    command = [
        sys.executable,
        "-m",
        "snakemake",
        *targets,
        "--snakefile",
        str(folder.resolve() / "Snakefile"),
        "--cores",
        cores,
        "--quiet",
        "rules",
        "host",
    ]
    if subprocess.run(command, cwd=scratch, check=False).returncode:
        raise NetformError("the rebuild failed; the cause is above.")
    return lacking


def verify(folder: Path, cores: str = "8") -> None:
    files, changed = _checked_files(folder)
    if changed:
        raise NetformError(f"changed or missing since the archive was made: {listing(changed)}.")
    print(f"All files match SHA256SUMS. Rebuilding in a scratch folder, with {cores} cores.", flush=True)
    verdicts = {}
    with tempfile.TemporaryDirectory(prefix="netform-verify-") as scratch:
        lacking = _rebuild(folder, Path(scratch), files, cores)
        for name in sorted(name for name in files if name.startswith("results/tables/") and name.endswith(".tex")):
            forms = [form for form in (name, name.removesuffix("tex") + "csv") if form in files]
            if not Path(scratch, name).exists():
                verdicts[name] = (
                    "not checked, as it needs restricted data" if lacking else "DIFFERS: it was not rebuilt"
                )
                continue
            archived, rebuilt = (
                "".join(read(form).decode() for form in reversed(forms))
                for read in (files.__getitem__, lambda form: Path(scratch, form).read_bytes())
            )
            if lacking and Path(name).name.startswith("numbers"):
                keys = {line.partition("}")[0] for line in rebuilt.split("\n")}
                archived = "\n".join(line for line in archived.split("\n") if line.partition("}")[0] in keys)
            verdicts[name] = "matches" if archived == rebuilt else "DIFFERS" + _first_difference(archived, rebuilt)
    print("".join(f"{name}: {verdict}\n" for name, verdict in verdicts.items()), end="")
    if different := [name for name, verdict in verdicts.items() if verdict.startswith("DIFFERS")]:
        raise NetformError(f"{len(different)} of {len(verdicts)} tables differ: {listing(different, 3)}.")
    matching = list(verdicts.values()).count("matches")
    print(f"{matching} tables match" + (f", and {len(verdicts) - matching} could not be checked." if lacking else "."))
