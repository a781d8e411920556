"""Snakemake as `./run` starts it. Snakemake reads --configfile before any Snakefile, and meets a mistake with a
traceback, so those files are checked here first.
"""

import sys
from pathlib import Path

from netform.base.errors import NetformError, exiting_on_error
from netform.study.config_file import read_config

_FLAGS = ("--configfile", "--configfiles")
_LARGEST_CONFIG_BYTES = 1_000_000


def main() -> None:
    arguments, files = sorted_out(sys.argv[1:])
    with exiting_on_error():
        for path in files:
            _check(path)
    from snakemake.cli import main as snakemake

    snakemake(arguments)


def sorted_out(arguments: list[str]) -> tuple[list[str], list[Path]]:
    """The arguments, and the config files among them. A target after --configfile moves to the front."""
    targets = []
    others = []
    files = []
    latest_flag = ""
    flag_has_a_file = False
    for argument in arguments:
        if argument.startswith("-"):
            latest_flag = argument
            flag_has_a_file = False
            others.append(argument)
            flag, _, value = argument.partition("=")
            if flag in _FLAGS and value:
                files.append(Path(value))
        elif latest_flag not in _FLAGS:
            others.append(argument)
        elif not flag_has_a_file or _is_a_further_config(argument):
            flag_has_a_file = True
            others.append(argument)
            files.append(Path(argument))
        else:
            targets.append(argument)
    return targets + others, files


def _is_a_further_config(argument: str) -> bool:
    """A config need not be named .yaml, and a target may be a JSON file, so those are told apart by their keys."""
    path = Path(argument)
    if path.suffix.lower() in (".yaml", ".yml"):
        return True
    if argument.startswith("results/") or not path.is_file() or path.stat().st_size > _LARGEST_CONFIG_BYTES:
        return False
    from netform.study.config import Study

    try:
        return read_config(path).keys() <= Study.model_fields.keys()
    except NetformError:
        return False


def _check(path: Path) -> None:
    read_config(path)
    try:
        path.read_text(encoding="utf-8")  # YAML takes UTF-16 as well
    except UnicodeError:
        raise NetformError(f"{path}: not a text file in UTF-8. Save it as UTF-8.") from None


if __name__ == "__main__":
    main()
