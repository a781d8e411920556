"""The code behind one of the user's rules, found from the names in it."""

import contextlib
import hashlib
import json
import re
from pathlib import Path

from snakemake.rules import Rule

from netform.pipeline.own_rules.makers import OwnJob, script_of_rule
from netform.study.digests import digests
from netform.study.layout import is_inside_study, normal_spelling

_CODE_SUFFIXES = {".py", ".r", ".rmd", ".qmd", ".do", ".ado", ".jl", ".m", ".sh", ".awk", ".smk"}
_QUOTED_FILE = re.compile(r"""["']([^"'\n{}]{1,200}\.\w+)["']""")  # "my folder/clean.do"
_BARE_FILE = re.compile(r"[\w./-]{1,200}\.\w+")  # steps/clean.sh
_PYTHON_IMPORT = re.compile(r"^\s*(?:from\s+([\w.]+)\s+)?import\s+([\w.]+)", re.MULTILINE)  # its package and name
_SHELL_VARIABLE = re.compile(r"\{(\w+)")  # the `config` of {config[user][year]}
_WORD = re.compile(r"\w+")


def definition_digest(job: OwnJob) -> str:
    """Of all that a job's result depends on apart from its data. Functions among its params are left to Snakemake."""
    command = job.rule.shellcmd or job.rule.run_func_src or ""
    scripts = digests(path for path in _scripts_of(job, command) if path not in job.inputs)
    parts = [command, list(job.rule.params), _variables_of(job.rule), scripts, sorted(job.inputs)]
    text = json.dumps(parts, skipkeys=True, default=lambda value: type(value).__name__)
    return hashlib.sha256(text.encode()).hexdigest()


def is_code(path: str) -> bool:
    """Code is archived even where data are restricted. Notebooks, LaTeX, SQL, SAS and SPSS files often hold data."""
    return Path(path).suffix.lower() in _CODE_SUFFIXES


def mentioned_in_file(code: str) -> list[str]:
    return _mentioned_in(Path(code).read_text(encoding="utf-8", errors="replace"), Path(code).parent)


def _mentioned_in(text: str, folder: Path) -> list[str]:
    """The files of the study that some code names or imports, from its own folder or from the study's."""
    names = _QUOTED_FILE.findall(text) + _BARE_FILE.findall(text) + _files_perhaps_imported(text)
    files = []
    for name in dict.fromkeys(names):
        for path in (folder / name, Path(name)):
            with contextlib.suppress(OSError):  # too long for a file's name
                if path.is_file() and is_inside_study(path):
                    files.append(normal_spelling(path))
    return files


def _files_perhaps_imported(text: str) -> list[str]:
    files = []
    for package, name in _PYTHON_IMPORT.findall(text):
        for module in (package.strip("."), name, f"{package}.{name}".strip(".")):
            stem = module.replace(".", "/")
            files += [f"{stem}.py", f"{stem}/__init__.py"]
    return files


def _scripts_of(job: OwnJob, command: str) -> list[str]:
    """Those that the job runs, and those that they name in turn. Snakemake itself follows the rule files."""
    waiting = job.inputs + _mentioned_in(command, Path(job.rule.snakefile).parent)
    if script := script_of_rule(job.rule):
        waiting.append(script)
    found = set()
    while waiting:
        path = waiting.pop()
        if path not in found and is_code(path) and not path.endswith(".smk") and Path(path).is_file():
            found.add(path)
            waiting += mentioned_in_file(path)
    return sorted(found)


def _variables_of(rule: Rule) -> dict[str, object]:
    """The Snakefile's variables that a `run:` or `shell:` uses. Of the config, only the user's own keys count."""
    if not rule.run_func:
        return {}
    known = rule.run_func.__globals__
    variables: dict[str, object] = {}
    for name in _names_used_by(rule):
        value = known.get(name)
        if name == "config" and isinstance(value, dict):
            variables[name] = value.get("user")
        elif isinstance(value, str | int | float | list | dict):
            variables[name] = value
    return variables


def _names_used_by(rule: Rule) -> list[str]:
    if rule.shellcmd:
        return _SHELL_VARIABLE.findall(rule.shellcmd)
    if script_of_rule(rule):
        return []
    return _WORD.findall(rule.run_func_src or "")
