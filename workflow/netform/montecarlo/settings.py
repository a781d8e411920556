"""An experiment calibrated to one of the user's own analyses."""

from typing import ClassVar

from pydantic import Field

from netform.base.settings import Name
from netform.models.settings import Design


class Fitted(Design):
    """It has no module of its own: the analysis's `calibration` module simulates and fits."""

    title = "Calibrated to a fit"
    module = "netform.montecarlo.settings"
    case_key: ClassVar[str] = "analysis"

    analysis: Name
    replications: int = Field(200, ge=1, le=10_000_000)
    chunk_size: int = Field(50, ge=1)

    def by_case(self) -> dict[str, "Fitted"]:
        return {self.analysis: self}
