"""Rebuild an unpacked archive in a scratch folder, pack it again, and compare the results of the two."""

import json
import tempfile
from pathlib import Path

from netform.base.errors import NetformError, listing
from netform.base.plain import as_dataclass
from netform.project.archive.about import ABOUT, About
from netform.project.differences import difference
from netform.project.rebuild import lay_out, rebuild
from netform.project.unpacked import archived_files, restricted_files

_MATCHES = "matches"
_DIFFERS = "DIFFERS"  # the start of a verdict, which goes on to say how
_NOT_CHECKED = "not checked, as it needs restricted data"
# Figures and timings are not the same from one machine to the next.
_NOT_COMPARED = ("results/figures/", "results/manifest")
_MOST_NAMES = 3


def verify(folder: Path, cores: str = "8") -> None:
    archived = archived_files(folder)
    print("All files match SHA256SUMS. Rebuilding in a scratch folder.", flush=True)
    about = as_dataclass(json.loads(archived[ABOUT]), About)
    restricted = restricted_files(folder, about, archived)
    with tempfile.TemporaryDirectory(prefix="netform-verify-") as scratch:
        lay_out(archived | restricted.present, Path(scratch), unpacked=folder)
        rebuilt = rebuild(Path(scratch), about, restricted.lacking_parts, cores)

    is_partial = bool(restricted.lacking_parts)
    verdicts = {}
    for name in sorted(archived):
        if name.startswith("results/") and not name.startswith(_NOT_COMPARED):
            verdicts[name] = _verdict(name, archived[name], rebuilt.get(name), is_partial)
    _report(verdicts, is_partial)


def _verdict(name: str, archived: bytes, rebuilt: bytes | None, is_partial: bool) -> str:
    """A rebuild is partial if it had to do without restricted data."""
    if is_partial and (rebuilt is None or name.endswith(".html")):
        return _NOT_CHECKED
    if rebuilt is None:
        return f"{_DIFFERS}: it was not rebuilt"
    if is_partial and Path(name).name.startswith("numbers"):
        archived = _numbers_also_in(rebuilt, archived)
    if found := difference(name, archived, rebuilt):
        return _DIFFERS + found
    return _MATCHES


def _numbers_also_in(rebuilt: bytes, archived: bytes) -> bytes:
    """The lines of the archived numbers.tex whose keys the rebuilt one has."""

    def key_of(line: bytes) -> bytes:
        return line.partition(b"}")[0]

    keys = {key_of(line) for line in rebuilt.split(b"\n")}
    return b"\n".join(line for line in archived.split(b"\n") if key_of(line) in keys)


def _report(verdicts: dict[str, str], is_partial: bool) -> None:
    different = [name for name, verdict in verdicts.items() if verdict.startswith(_DIFFERS)]
    for name, verdict in verdicts.items():
        if name in different or not name.endswith((".csv", ".docx")):  # a table's .tex speaks for all three
            print(f"{name}: {verdict}")
    if different:
        raise NetformError(f"{len(different)} of {len(verdicts)} results differ: {listing(different, _MOST_NAMES)}.")
    matching = list(verdicts.values()).count(_MATCHES)
    if is_partial:
        print(f"{matching} results match, and {len(verdicts) - matching} could not be checked.")
    else:
        print(f"{matching} results match.")
