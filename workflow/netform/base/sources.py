"""Fingerprints of files and of the code that a module depends on."""

import functools
import hashlib
import re
from collections.abc import Iterable
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
# A wheel carries the workflow inside the package; in a study or a checkout it lies around it.
ROOT = PACKAGE / "starter" if (PACKAGE / "starter").is_dir() else PACKAGE.parents[1]
# Patterns, since parsing every module would slow each run and each job.
_DATA_FILE = re.compile(r'"((?:templates|data)/[\w.-]+)"')
_IMPORT = re.compile(r"^ *(?:from (netform[\w.]*) import (\([^)]*\)|.*)|import (netform[\w.]*))", re.MULTILINE)


def file_digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


@functools.cache
def module_files(module: str) -> list[Path]:
    """The files that importing a module runs, its packages' included."""
    package, _, _ = module.rpartition(".")
    above = module_files(package) if package else []
    if package and (not above or above[-1].name != "__init__.py"):  # it is a name within a module
        return above
    stem = PACKAGE.parent / module.replace(".", "/")
    return above + [path for path in (stem / "__init__.py", stem.with_suffix(".py")) if path.is_file()]


@functools.cache
def _direct_dependencies(path: Path) -> tuple[Path, ...]:
    """The netform modules that a file imports, and the files beside it that it names."""
    if path.suffix != ".py":
        return ()
    text = path.read_text(encoding="utf-8")
    modules = []
    for package, names, module in _IMPORT.findall(text):
        if module:
            modules.append(module)
        else:
            modules += [f"{package}.{name}" for name in re.findall(r"\w+", names)]  # a name may be a module too
    data_files = [path.parent / name for name in _DATA_FILE.findall(text)]
    imported = [file for module in modules for file in module_files(module)]
    return (*data_files, *imported)


def code_in_use(roots: Iterable[Path]) -> set[Path]:
    """These files, and every netform module and template that they use, however indirectly."""
    found = set()
    waiting = list(roots)
    while waiting:
        path = waiting.pop()
        if path not in found:
            found.add(path)
            waiting += _direct_dependencies(path)
    return found


_source_digest = functools.cache(file_digest)


@functools.cache
def _code_digest(roots: frozenset[Path]) -> str:
    digests = sorted(_source_digest(path) for path in code_in_use(roots))
    return hashlib.sha256("".join(digests).encode()).hexdigest()


def code_digest(roots: Iterable[Path]) -> str:
    """One hash of all the code in use, as this process first saw it."""
    return _code_digest(frozenset(roots))


def has_changed_since_first_seen(roots: Iterable[Path]) -> bool:
    return any(not path.is_file() or file_digest(path) != _source_digest(path) for path in code_in_use(roots))
