"""The arguments of the scripts that put raw files in place."""

from dataclasses import dataclass


@dataclass(frozen=True)
class DownloadArguments:
    files: list[tuple[str, str, str]]  # the path, address and SHA-256 of each


@dataclass(frozen=True)
class ExampleArguments:
    name: str
    seed: int
