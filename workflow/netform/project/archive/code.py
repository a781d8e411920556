"""An archive's code and config, arranged so that they run in the unpacked folder."""

import os
import re
from pathlib import Path

import yaml

from netform.base.errors import NetformError
from netform.project.archive.about import ABOUT, README, REFERENCE, SUMS
from netform.project.archive.packing import PackingList
from netform.project.archive.raw_data import RawData
from netform.project.files import code_files
from netform.study.config import Study, load_study
from netform.study.layout import is_inside_study, spelling

# Where netform's Snakefile goes when the user has one of their own.
_INCLUDED_SNAKEFILE = "netform.smk"
_QUOTED_SNAKEFILE = re.compile(rb"""(?P<quote>["'])(?P<path>[^"'\n]*Snakefile)(?P=quote)""")
_RESERVED_NAMES = (README, SUMS, ABOUT, REFERENCE)


def packed_code(packing: PackingList, own_files: list[str]) -> dict[str, bytes]:
    """netform's files and the user's, each at its place in the study."""
    ours = {name: path.read_bytes() for name, path in code_files(Path(packing.snakefile)).items()}
    theirs = {name: Path(name).read_bytes() for name in own_files}
    if packing.own_snakefile:
        ours[_INCLUDED_SNAKEFILE] = ours.pop("Snakefile")
        theirs = _pointed_at_the_archives_copy(theirs, packing)
    for name, content in theirs.items():
        if name in _RESERVED_NAMES or (name in ours and ours[name] != content):
            raise NetformError(f"{name}: the archive has a file of netform's by this name. Rename yours.")
    return ours | theirs


def packed_configs(study: Study, packing: PackingList, raw: RawData) -> dict[str, bytes]:
    """The user's own files with their comments, if they say exactly what was run."""
    originals = [Path(path) for path in packing.config_files]
    is_portable = not packing.config_was_changed and not raw.renamed
    if packing.own_snakefile:
        if not is_portable or not all(is_inside_study(path) for path in originals):
            raise NetformError(
                "an archive of a study with its own Snakefile keeps the config as it is. Put the config and the raw "
                "files inside the study's folder, name them by relative paths, and do without --config."
            )
        return {spelling(path): path.read_bytes() for path in originals}
    if is_portable and _one_file_says_it_all(originals, study):
        return {"config.yaml": originals[0].read_bytes()}
    return {"config.yaml": _rewritten_config(study, raw)}


def _pointed_at_the_archives_copy(theirs: dict[str, bytes], packing: PackingList) -> dict[str, bytes]:
    """The user's files, with the archive's copy of netform's Snakefile wherever their code named the original."""
    files = dict(theirs)
    for name, content in theirs.items():
        if name in packing.own_code:
            files[name] = _redirected(content, Path(name).parent, Path(packing.snakefile))
    if not any(_INCLUDED_SNAKEFILE.encode() in content for content in files.values()):
        raise NetformError(
            f"{packing.own_snakefile}: write the path of netform's Snakefile as one quoted string, so that the "
            "archive can point it at its own copy."
        )
    return files


def _redirected(code: bytes, folder: Path, snakefile: Path) -> bytes:
    """`folder` is the one that the code lies in, which its paths start from."""
    copy = Path(os.path.relpath(_INCLUDED_SNAKEFILE, folder)).as_posix().encode()

    def replacement(found: re.Match[bytes]) -> bytes:
        named = folder / found["path"].decode()
        if named.resolve() != snakefile.resolve():
            return found[0]
        return found["quote"] + copy + found["quote"]

    return _QUOTED_SNAKEFILE.sub(replacement, code)


def _one_file_says_it_all(originals: list[Path], study: Study) -> bool:
    if len(originals) != 1 or load_study(originals) != study:
        return False
    return not any(Path(path).expanduser().is_absolute() for path in study.include)


def _rewritten_config(study: Study, raw: RawData) -> bytes:
    config = dict(raw.config)
    if study.include:
        config["include"] = [spelling(path) for path in study.include]
    note = "# The settings that were run, with every path inside this folder.\n"
    return (note + yaml.safe_dump(config, sort_keys=False, allow_unicode=True)).encode()
