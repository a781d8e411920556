"""What the config says of any analysis and of any Monte Carlo design."""

import importlib
from types import ModuleType
from typing import ClassVar, NamedTuple, Self

from pydantic import Field

from netform.base.settings import Name, Target
from netform.content.settings import Layout
from netform.reading.settings import Dataset, File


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
    further_extract_files: ClassVar[tuple[str, ...]] = ()
    result_files: ClassVar[tuple[str, ...]] = ()
    exhibits: ClassVar[str | None] = None  # a module with `exhibits(settings, results)`: its own tables and figures
    own_tables: ClassVar[tuple[str, ...]] = ()  # every kind that the module can give, for the rule to declare
    own_figures: ClassVar[tuple[str, ...]] = ()
    calibration: ClassVar[str | None] = None  # a module that simulates from the fit; see `montecarlo.settings`
    is_random: ClassVar[bool] = False

    dataset: Name | None  # required, unless a model gives it a default
    model: str
    restricted: bool = False

    @classmethod
    def estimate_files(cls) -> list[str]:
        return ["coefficients.parquet", "fit.json", *cls.result_files]

    @classmethod
    def extract_files(cls) -> list[str]:
        return ["extract.json", cls.extract_file, *cls.further_extract_files] if cls.extract_file else []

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


class Chunk(NamedTuple):
    case: str
    start: int
    stop: int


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

    def chunks(self) -> dict[str, Chunk]:
        """The jobs that the replications are split into, by the name of their folder."""
        chunks = {}
        for case in self.by_case():
            for start in range(0, self.replications, self.chunk_size):
                stop = min(start + self.chunk_size, self.replications)
                chunks[f"{case}_{start}-{stop - 1}"] = Chunk(case, start, stop)
        return chunks

    def by_case(self) -> dict[str, Self]:
        cases = getattr(self, self.case_key)
        names = [f"{case:g}" if isinstance(case, float) else str(case) for case in cases]
        return {name: self.model_copy(update={self.case_key: [case]}) for name, case in zip(names, cases, strict=True)}
