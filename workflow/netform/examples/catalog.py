"""The examples that a config can read from results/examples/<name>/."""

from pathlib import Path
from typing import NamedTuple


class Example(NamedTuple):
    module: str  # it has a README and `tables(rng)`
    files: tuple[str, ...]  # the names of those tables
    simulated: bool = True


EXAMPLES = {
    "simulated_village": Example("netform.examples.village", ("links.csv", "households.csv", "pairs.csv")),
    "simulated_panel": Example("netform.examples.panel", ("links.csv", "people.csv")),
    "simulated_school": Example("netform.examples.school", ("links.csv", "pupils.csv", "pairs.csv")),
    "simulated_small_school": Example("netform.examples.small_school", ("links.csv", "pupils.csv", "pairs.csv")),
    "simulated_classrooms": Example("netform.examples.classrooms", ("links.csv", "pupils.csv", "pairs.csv")),
    "simulated_few_classrooms": Example("netform.examples.few_classrooms", ("links.csv", "pupils.csv", "pairs.csv")),
    "karate": Example("netform.examples.karate", ("links.csv", "members.csv"), simulated=False),
}


def example_at(path: str) -> Example | None:
    """The example that a path in the config belongs to, if any."""
    folder = Path(path).expanduser().resolve().parent
    if folder.parent != Path("results/examples").resolve():
        return None
    return EXAMPLES.get(folder.name)
