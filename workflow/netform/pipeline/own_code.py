"""The code behind one of the user's rules, found from the names in it."""

import contextlib
import hashlib
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from netform.pipeline.makers import OwnJob, script_of_rule
from netform.study.layout import is_inside_study, normal_spelling
from netform.study.records import digests

_CODE = {".py", ".r", ".rmd", ".qmd", ".do", ".ado", ".jl", ".m", ".sh", ".awk", ".smk"}
_QUOTED_FILE = re.compile(r"""["']([^"'\n{}]{1,200}\.\w+)["']""")
_BARE_FILE = re.compile(r"[\w./-]{1,200}\.\w+")
_PYTHON_IMPORT = re.compile(r"^\s*(?:from\s+([\w.]+)\s+)?import\s+([\w.]+)", re.MULTILINE)


def is_code(path: str) -> bool:
    """Code is archived even where data are restricted. Notebooks, LaTeX, SQL, SAS and SPSS files often hold data."""
    return Path(path).suffix.lower() in _CODE


def _mentioned_in(text: str, folder: Path) -> Iterator[str]:
    """The files of the study that some code names or imports, from its own folder or from the study's."""
    names = _QUOTED_FILE.findall(text) + _BARE_FILE.findall(text)
    for package, name in _PYTHON_IMPORT.findall(text):
        for module in (package.strip("."), name, f"{package}.{name}".strip(".")):
            names += [module.replace(".", "/") + ending for ending in (".py", "/__init__.py")]
    for name in dict.fromkeys(names):
        for path in (folder / name, Path(name)):
            with contextlib.suppress(OSError):  # too long for a file's name
                if path.is_file() and is_inside_study(path):
                    yield normal_spelling(path)


def mentioned_in_file(code: str) -> Iterator[str]:
    return _mentioned_in(Path(code).read_text(encoding="utf-8", errors="replace"), Path(code).parent)


def _scripts_of(job: OwnJob, command: str) -> list[str]:
    """Those that the job runs, and those that they name in turn. Snakemake itself follows the rule files."""
    found = set()
    waiting = [script_of_rule(job.rule) or "", *job.inputs, *_mentioned_in(command, Path(job.rule.snakefile).parent)]
    while waiting:
        path = waiting.pop()
        if path not in found and is_code(path) and not path.endswith(".smk") and Path(path).is_file():
            found.add(path)
            waiting += mentioned_in_file(path)
    return sorted(found)


def _variables_of(rule: Any) -> dict[str, Any]:
    """The Snakefile's variables that a `run:` or `shell:` uses. Of the config, only the user's own keys count."""
    if rule.shellcmd:
        names = re.findall(r"\{(\w+)", rule.shellcmd)
    else:
        names = [] if script_of_rule(rule) else re.findall(r"\w+", rule.run_func_src or "")
    known = rule.run_func.__globals__ if rule.run_func else {}
    variables = {name: known[name] for name in names if isinstance(known.get(name), str | int | float | list | dict)}
    if "config" in variables:
        variables["config"] = variables["config"].get("user")
    return variables


def definition_digest(job: OwnJob) -> str:
    """Of all that a job's result depends on apart from its data. Functions among its params are left to Snakemake."""
    command = job.rule.shellcmd or job.rule.run_func_src or ""
    scripts = digests(path for path in _scripts_of(job, command) if path not in job.inputs)
    parts = [command, list(job.rule.params), _variables_of(job.rule), scripts, sorted(job.inputs)]
    text = json.dumps(parts, skipkeys=True, default=lambda value: type(value).__name__)
    return hashlib.sha256(text.encode()).hexdigest()
