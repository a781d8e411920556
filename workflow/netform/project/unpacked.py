"""The files in an unpacked archive, each checked against the hash that its authors gave."""

import contextlib
import hashlib
import json
from collections.abc import Container
from dataclasses import dataclass
from pathlib import Path

from netform.base.errors import NetformError, listing
from netform.project.archive.about import REFERENCE, SUMS, About
from netform.project.archive.bundles import BUNDLES, unzipped
from netform.project.archive.restricted.missing import joint_digest
from netform.reading.paths import present_files


@dataclass(frozen=True)
class RestrictedFiles:
    present: dict[str, bytes]  # those that the replicator has put in place
    lacking_parts: set[str]  # the datasets and analyses that still lack some


def archived_files(folder: Path) -> dict[str, bytes]:
    """As they were packed, with the bundles opened. Every change but a rebuild in place is an error."""
    sums = _sums(folder)
    rebuilt = _rebuilt_in_place(folder)
    files: dict[str, bytes] = {}
    changed = []
    replaced = []
    for name, expected in sums:
        if not (folder / name).is_file():
            changed.append(name)
            continue
        content = (folder / name).read_bytes()
        found = hashlib.sha256(content).hexdigest()
        if found == expected and name in BUNDLES:
            files |= unzipped(content)
        elif found == expected:
            files[name] = content
        elif found == rebuilt.get(name):
            replaced.append(name)
        else:
            changed.append(name)
    if changed or (replaced and REFERENCE not in files):
        raise NetformError(f"changed or missing since the archive was made: {listing(changed or replaced)}.")
    if replaced:
        print(f"A rebuild in place has replaced {len(replaced)} results, so their copies in {REFERENCE} are checked.")
        copies = unzipped(files[REFERENCE])
        files |= {name: content for name, content in copies.items() if name in replaced}
    return files


def restricted_files(folder: Path, about: About, packed: Container[str]) -> RestrictedFiles:
    """A pattern may also match files that were `packed`, and those do not count."""
    present = {}
    lacking_parts = set()
    with contextlib.chdir(folder):
        for part, digests in about.restricted.items():
            for pattern, digest in digests.items():
                names = [match.path.as_posix() for match in present_files(pattern)]
                files = {name: Path(name) for name in names if name not in packed}
                if not files:
                    lacking_parts.add(part)
                elif joint_digest(files) != digest:
                    raise NetformError(f"{pattern}: not what the authors used; the SHA-256 is in the README.")
                for name, path in files.items():
                    present[name] = path.read_bytes()
    return RestrictedFiles(present, lacking_parts)


def _sums(folder: Path) -> list[tuple[str, str]]:
    """Each file's name and SHA-256."""
    if not (folder / SUMS).is_file():
        raise NetformError(f"{folder.resolve()}: no {SUMS} here. Run this in an unpacked archive.")
    sums = []
    for line in (folder / SUMS).read_text(encoding="utf-8").splitlines():
        digest, _, name = line.partition("  ")
        sums.append((name, digest))
    return sums


def _rebuilt_in_place(folder: Path) -> dict[str, str]:
    """The hash of each result that a run in this folder has written, by its path.

    The records are those of the archive's own code, which may be older than this, so only their outputs are read.
    """
    digests: dict[str, str] = {}
    for record in folder.glob("results/**/.recipes/*.json"):
        with contextlib.suppress(ValueError, LookupError, TypeError):
            digests |= json.loads(record.read_bytes())["outputs"]
    return digests
