"""The `netform` command."""

import argparse
import sys
from pathlib import Path

from netform import __version__
from netform.base.errors import NetformError


def main() -> None:
    parser = argparse.ArgumentParser("netform", description="The econometrics of network formation.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    start = commands.add_parser("init", help="make a folder in which `snakemake --cores 8` runs the workflow")
    start.add_argument("folder", type=Path)
    start.add_argument("--edges", type=Path, help="copy this file in, and write a starting config from its columns")
    check = commands.add_parser("verify", help="rebuild an unpacked archive and compare its tables")
    check.add_argument("folder", type=Path, nargs="?", default=Path())
    check.add_argument("--cores", default="8")
    arguments = parser.parse_args()
    try:
        if arguments.command == "init":
            from netform.project.start import start_study

            start_study(arguments.folder, arguments.edges)
            print(f"Made {arguments.folder}. Look over its config.yaml, then run `snakemake --cores 8` there.")
        else:
            from netform.project.verify import verify

            verify(arguments.folder, arguments.cores)
    except (NetformError, OSError) as error:
        sys.exit(f"netform: {error}")


if __name__ == "__main__":
    main()
