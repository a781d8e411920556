"""The files that an archive has about itself, which `verify` goes by."""

from dataclasses import dataclass, field

ABOUT = "archive.json"
README = "README.md"
SUMS = "SHA256SUMS"
# A second copy of the results but for the figures, so that `verify` still has them after a rebuild in place.
REFERENCE = "archived_results.zip"
TOP_FOLDER = "replication/"  # of the zip file


@dataclass(frozen=True)
class About:
    """The content of archive.json. The defaults are for archives that lack those keys."""

    netform_format: int
    targets: list[str]  # "all" is the default build
    restricted: dict[str, dict[str, str]]  # by part, then by path or pattern: the hash of the files that are missing
    arguments: list[str] = field(default_factory=list)  # for Snakemake
    config_files: list[str] = field(default_factory=lambda: ["config.yaml"])
