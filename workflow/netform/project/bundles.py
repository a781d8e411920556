"""Zip files, and the inner ones that an archive has."""

import io
import zipfile

MAX_FILES = 999
# A second copy of the results but for the figures, so that `verify` still has them after a rebuild in place.
REFERENCE = "archived_results.zip"
# For an archive with too many files: each bundle, and the start of its files' names.
BUNDLES = {"raw_data.zip": "", "figures.zip": "results/figures/", "results.zip": "results/"}
_ADDED_LAST = 2  # the README and the sums


def zipped(files: dict[str, bytes], folder: str = "", programs: frozenset[str] = frozenset()) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in sorted(files.items()):
            entry = zipfile.ZipInfo(folder + name)
            entry.external_attr = (0o100755 if name in programs else 0o100644) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def unzipped(content: bytes, folder: str = "") -> dict[str, bytes]:
    """With the files of its bundles in place of them."""
    files: dict[str, bytes] = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            if name.removeprefix(folder) in BUNDLES:
                files |= unzipped(archive.read(name))
            else:
                files[name.removeprefix(folder)] = archive.read(name)
    return files


def bundle_surplus(files: dict[str, bytes], raw: set[str]) -> list[str]:
    """Move files into inner archives until few enough are left."""
    bundled = []
    for bundle, prefix in BUNDLES.items():
        inside = [name for name in files if (name.startswith(prefix) if prefix else name in raw)]
        if inside and len(files) + _ADDED_LAST > MAX_FILES:
            files[bundle] = zipped({name: files.pop(name) for name in inside})
            bundled.append(bundle)
    return bundled
