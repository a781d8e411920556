"""How results are shown. Changing any of these reruns no estimation."""

from pydantic import Field

from netform.base.settings import Settings, Texts


class Layout(Settings):
    label: str | None = None
    labels: dict[str, str] = Field(default_factory=dict)
    digits: int = Field(3, ge=1, le=10)
    stars: bool = False
    note: str | None = None
    odds_ratios: bool = False
    log_likelihood: bool | None = None  # whether it has a row; by default, in the tables that have hypotheses


class Comparison(Layout):
    """Several analyses side by side."""

    analyses: Texts = Field(min_length=1)
