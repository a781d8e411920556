"""Zip files, and the inner ones that an archive has."""

import io
import stat
import zipfile
from collections.abc import Container

MAX_FILES = 999
# For an archive with too many files, in the order in which they are made.
BUNDLES = ("raw_data.zip", "figures.zip", "results.zip")
_ADDED_LAST = 2  # the README and the sums
_MODE_SHIFT = 16  # a zip entry keeps its Unix mode in the upper half of its attributes


def zipped(files: dict[str, bytes], folder: str = "", programs: Container[str] = ()) -> bytes:
    """The files go in `folder`, and those among `programs` are marked as executable."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in sorted(files.items()):
            permissions = 0o755 if name in programs else 0o644
            entry = zipfile.ZipInfo(folder + name)
            entry.external_attr = (stat.S_IFREG | permissions) << _MODE_SHIFT
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def unzipped(content: bytes, folder: str = "") -> dict[str, bytes]:
    """With the files of its bundles in place of them."""
    files: dict[str, bytes] = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for entry in archive.namelist():
            name = entry.removeprefix(folder)
            if name in BUNDLES:
                files |= unzipped(archive.read(entry))
            else:
                files[name] = archive.read(entry)
    return files


def bundle_surplus(files: dict[str, bytes], raw: set[str]) -> list[str]:
    """Move files into inner archives until few enough are left. Returns the names of those that were made."""
    bundled = []
    for bundle in BUNDLES:
        inside = [name for name in files if _belongs_in(bundle, name, raw)]
        if inside and len(files) + _ADDED_LAST > MAX_FILES:
            moved = {name: files.pop(name) for name in inside}
            files[bundle] = zipped(moved)
            bundled.append(bundle)
    return bundled


def _belongs_in(bundle: str, name: str, raw: set[str]) -> bool:
    if bundle == "raw_data.zip":
        return name in raw
    if bundle == "figures.zip":
        return name.startswith("results/figures/")
    return name.startswith("results/")
