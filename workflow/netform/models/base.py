"""What the config says of any analysis and of any Monte Carlo design."""

import importlib
from types import ModuleType
from typing import ClassVar, Self

from pydantic import Field

from netform.reading.settings import Dataset, File
from netform.reporting.settings import Layout
from netform.settings import Name, Target


class Implemented(Layout):
    """Settings name their code and import it on demand, so that planning a run loads no numerical library."""

    title: ClassVar[str]
    module: ClassVar[str]

    target: Target | None = None

    @property
    def heading(self) -> str:
        return self.label or self.title

    def code(self) -> ModuleType:
        return importlib.import_module(self.module)


class Analysis(Implemented):
    """`module` has `estimate(settings, context) -> Fit`, and `extract(settings, context)` if `extract_file` is set."""

    extract_file: ClassVar[str | None] = None
    result_files: ClassVar[tuple[str, ...]] = ()
    exhibits: ClassVar[str | None] = None  # a module with `exhibits(settings, results)`: its own tables and figures
    calibration: ClassVar[str | None] = None  # a module that simulates from the fit; see `montecarlo.settings`
    is_random: ClassVar[bool] = False

    dataset: Name | None  # required, unless a model gives it a default
    model: str
    restricted: bool = False

    def chain_count(self) -> int:
        """How many separate jobs sample before the estimate is made."""
        return 0

    def keys_unused_by_chains(self) -> frozenset[str]:
        return frozenset()

    def files(self) -> list[File]:
        """Files that the analysis reads itself."""
        return []

    def rebinned(self, dataset: Dataset) -> dict[str, Dataset]:
        """The dataset at each other bin width at which this analysis is also fitted."""
        return {}

    def check(self, dataset: Dataset) -> None:
        """Raise ValueError if the dataset's settings already rule this analysis out."""


class Design(Implemented):
    """`module` has `replicate(settings, rng) -> Replication`, which is given one case at a time."""

    case_key: ClassVar[str]

    design: str
    replications: int = Field(1000, ge=1, le=10_000_000)
    chunk_size: int = Field(500, ge=1)

    def is_as_published(self) -> bool:
        """A design's defaults are its paper's, so published figures apply if only the cases or estimators differ."""
        free = {self.case_key, "estimators", *Design.model_fields}
        return not self.model_dump(exclude=free, exclude_defaults=True)

    def by_case(self) -> dict[str, Self]:
        cases = getattr(self, self.case_key)
        names = [f"{case:g}" if isinstance(case, float) else str(case) for case in cases]
        return {name: self.model_copy(update={self.case_key: [case]}) for name, case in zip(names, cases, strict=True)}
