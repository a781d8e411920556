"""What only the running workflow knows about an archive, handed to the job that packs it.

Here and throughout the package, a part is a dataset or an analysis, named as in `datasets/village`.
"""

from dataclasses import dataclass

from netform.content.outline import Outline


@dataclass(frozen=True)
class Lineage:
    """Where one part's files come from."""

    made: list[str]  # the files that it reads and that the user's rules can make again
    behind: list[str]  # the data that those rules start from
    related: list[str]  # all the data that it reads or is made from, shared or not


@dataclass(frozen=True)
class PackingList:
    reports: list[Outline]
    config_files: list[str]
    config_was_changed: bool  # by --config
    user_keys: str  # the config's `user`, as YAML, since JSON would turn its dates and numeric keys into text
    snakefile: str  # netform's
    own_snakefile: str | None  # the user's, if it includes netform's
    arguments: list[str]  # that the user's Snakefile was run with
    lineages: dict[str, Lineage]  # by part
    own_code: list[str]
    other_inputs: list[str]  # the data of the user's remaining rules
    undeclared: list[str]  # files that the user's code mentions, and that no rule lists as an input

    def behind_open_parts(self, restricted: set[str]) -> set[str]:
        """The data that the user's rules start from, for all parts but these."""
        files = set()
        for part, lineage in self.lineages.items():
            if part not in restricted:
                files.update(lineage.behind)
        return files
