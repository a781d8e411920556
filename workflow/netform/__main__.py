"""The `netform` command. Each subcommand imports its own code, so that `--help` need not wait for either's."""

import argparse
import sys
from pathlib import Path

from netform import __version__
from netform.base.errors import NetformError


def main() -> None:
    arguments = _parser().parse_args()
    try:
        if arguments.command == "init":
            _init(arguments.folder, arguments.edges)
        else:
            _verify(arguments.folder, arguments.cores)
    except (NetformError, OSError) as error:
        sys.exit(f"netform: {error}")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("netform", description="The econometrics of network formation.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)

    init = commands.add_parser("init", help="make a folder in which `snakemake --cores 8` runs the workflow")
    init.add_argument("folder", type=Path)
    init.add_argument("--edges", type=Path, help="copy this file in, and write a starting config from its columns")

    verify = commands.add_parser("verify", help="rebuild an unpacked archive and compare its tables")
    verify.add_argument("folder", type=Path, nargs="?", default=Path())
    verify.add_argument("--cores", default="8")
    return parser


def _init(folder: Path, edges: Path | None) -> None:
    from netform.project.start import start_study

    for remark in start_study(folder, edges):
        print(f"netform: {remark}")
    print(f"Made {folder}. Look over its config.yaml, then run `snakemake --cores 8` there.")


def _verify(folder: Path, cores: str) -> None:
    from netform.project.verify import verify

    verify(folder, cores)


if __name__ == "__main__":
    main()
