"""Config of the dynamic models."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field, PositiveFloat

from netform.base.errors import SettingError
from netform.base.settings import OneOrMany, Texts
from netform.expressions.syntax import names_in
from netform.models.settings import Analysis, Clusterable, Design, OfPairs, checked_terms
from netform.models.terms.names import possible_names
from netform.models.terms.vocabulary import Terms, parse_pair_condition
from netform.networks.catalogue import Catalogue
from netform.reading.settings import UNITS, Dataset, Time

TERMS = ("state_dependence", "transitivity")  # β and γ
WHY_FIXED = (
    "The pairs' own effects cancel only if each pair has the same coefficients in all four waves. "
    "Use the trait's value in the first wave, or its mean, as a column that does not change."
)


def terms_with(traits: list[str]) -> list[str]:
    """β and γ, and then both again for each trait that they vary with."""
    return [*TERMS, *(f"{term}:{trait}" for trait in traits for term in TERMS)]


class Dynamic(Analysis):
    exhibits = "netform.models.dynamic.exhibits"

    def check(self, dataset: Dataset) -> None:
        if dataset.directed:
            raise ValueError(f"{self.model} is for undirected networks; add a dataset with `directed: false`")


class OfChanges(Dynamic, OfPairs):
    """An estimator of β and γ."""

    def fixed_effects(self, catalogue: Catalogue) -> str:
        return "Pair"

    def check(self, dataset: Dataset) -> None:
        super().check(dataset)
        names = names_in(parse_pair_condition(self.where_pairs)) if self.where_pairs else []
        if any(name.startswith("lag(") for name in names):
            raise ValueError("lag() has no place in `where_pairs` here; the model itself follows the links over time")


class Binned(OfChanges, Clusterable):
    """An estimator that is also fitted at other bin widths when the data have time stamps."""

    has_log_odds = True

    widths: Texts | None = None

    def check(self, dataset: Dataset) -> None:
        super().check(dataset)
        if self.widths and not self.rebinned(dataset):
            raise ValueError("`widths` needs a dataset with `time`, whose other files have no waves or times")

    def rebinned(self, dataset: Dataset) -> dict[str, Dataset]:
        time = dataset.edges.time
        if time is None or dataset.further_times or any(file.has_waves for file in dataset.files):
            return {}
        datasets = {}
        for width in _default_widths(time) if self.widths is None else self.widths:
            edges = dataset.edges.model_copy(update={"time": _at_width(time, width)})
            datasets[width] = dataset.model_copy(update={"edges": edges})
        return datasets


def _first_waves_of_windows(catalogue: Catalogue) -> list[int]:
    """A stable dyad is selected by the first of its four waves."""
    return list(range(max(len(catalogue.waves) - 3, 1)))


def _default_widths(time: Time) -> list[str]:
    """Around the dataset's own: ½ to 4 times its width, or three calendar units from the next shorter one."""
    if time.width:
        return [f"{time.width * factor:.12g}" for factor in (0.5, 1, 2, 4)]
    shorter = max(UNITS.index(time.unit) - 1, 0)
    return list(UNITS[shorter : shorter + 3])


def _at_width(time: Time, width: str) -> Time:
    others = time.model_dump(exclude={"width", "unit"}, exclude_none=True)
    binning = {"unit": width, "origin": None} if width in UNITS else {"width": width}
    try:
        return Time.model_validate(others | binning)
    except ValueError:
        raise ValueError(f"{width!r} in `widths` is not a positive number, a duration or a calendar unit") from None


class StableNeighborhoodLogit(Binned):
    title = "Stable-neighborhood logit"
    module = "netform.models.dynamic.stable.stable_logit"
    extract_file = "stable_dyads.parquet"
    further_extract_files = ("illustration.json",)
    own_figures = ("stable_dyads",)
    calibration = "netform.models.dynamic.fitted"

    firth: bool = False
    interact: Terms = Field(default_factory=list)

    def periods_in(self, catalogue: Catalogue) -> list[int]:
        return _first_waves_of_windows(catalogue)

    def possible_coefficients(self, catalogue: Catalogue) -> list[str]:
        for term in checked_terms("interact", self.interact, catalogue):
            for variable in term:
                if variable.source in ("lag", "wave"):
                    raise SettingError(("interact",), f"{variable.text!r} changes between waves. {WHY_FIXED}")
                if variable.is_one_sided:
                    raise SettingError(("interact",), f"{variable.text!r} needs a direction. Use sum() or product().")
        return terms_with(possible_names(self.interact, catalogue))

    @property
    def variant(self) -> str | None:
        return "Firth" if self.firth else None


class DynamicLogit(Binned):
    title = "Dynamic logit"
    module = "netform.models.dynamic.dynamic_logit"

    def fixed_effects(self, catalogue: Catalogue) -> str:
        return "None"

    def possible_coefficients(self, catalogue: Catalogue) -> list[str]:
        return ["intercept", *TERMS]


class MaximumScore(OfChanges):
    title = "Maximum score"
    module = "netform.models.dynamic.stable.maximum_score"
    extract_file = "stable_dyads.parquet"
    further_extract_files = ("illustration.json",)
    result_files = ("directions.parquet",)
    own_figures = ("criterion",)

    def periods_in(self, catalogue: Catalogue) -> list[int]:
        return _first_waves_of_windows(catalogue)


class LinkCascade(Dynamic):
    title = "Link cascade"
    module = "netform.models.dynamic.cascade"
    result_files = ("cascade.parquet",)
    own_figures = ("cascade",)
    is_random = True

    state_dependence: float
    transitivity: float
    pair_effect: float | str | None = Field(None, union_mode="left_to_right")
    delete: tuple[str, str] | None = None
    add: tuple[str, str] | None = None
    permanent: bool = False
    group: str | None = None
    wave: str | None = None
    periods: int = Field(10, ge=1, le=1000)
    replications: int = Field(1000, ge=2, le=100_000)

    def check(self, dataset: Dataset) -> None:
        super().check(dataset)
        if self.delete and self.add:
            raise ValueError("give `delete` or `add`, not both")


Estimator = Literal[
    "stable_neighborhood_logit", "stable_neighborhood_profile", "stable_neighborhood_firth", "dynamic_logit"
]


class GeometricPanel(Design):
    title = "Geometric panel"
    module = "netform.models.dynamic.design"
    case_key: ClassVar[str] = "degree"

    nodes: int = Field(5000, ge=4, le=10_000_000)
    degree: Annotated[list[PositiveFloat], OneOrMany] = Field([2.0, 3.0, 4.0], min_length=1)
    waves: int = Field(4, ge=4, le=1000)
    state_dependence: float = 1.0
    transitivity: float = 1.0
    turnover: float = Field(0.0, ge=0, le=1)
    interact: tuple[float, float] | None = None  # what being of the same type adds to β and to γ
    estimators: Annotated[list[Estimator], OneOrMany] = Field(
        ["stable_neighborhood_logit", "dynamic_logit"], min_length=1
    )


MODELS: dict[str, type[Analysis]] = {
    "stable_neighborhood_logit": StableNeighborhoodLogit,
    "maximum_score": MaximumScore,
    "dynamic_logit": DynamicLogit,
    "link_cascade": LinkCascade,
}
DESIGNS: dict[str, type[Design]] = {"geometric_panel": GeometricPanel}
