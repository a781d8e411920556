"""The attributes by which the package maketables recognises a fit. netform does not import it."""

from typing import Any

import pandas as pd

from netform.api.numbers import Numbers
from netform.content.cells import words
from netform.models.exhibits.terms import term_label

_STATISTICS = {"clusters": "n_clusters", "log_likelihood": "ll"}  # by our name, its own
_WITH_AGENT_EFFECTS = ("tetrad_logit", "joint_mle", "conditional_mle")
_WITH_PAIR_EFFECTS = ("stable_neighborhood_logit", "maximum_score")


class ForMaketables(Numbers):
    """A part of `Result`."""

    @property
    def __maketables_coef_table__(self) -> pd.DataFrame:
        interval = self.conf_int()
        columns = {"b": self.params, "se": self.bse, "t": self.tvalues, "p": self.pvalues}
        return pd.DataFrame(columns | {"ci95l": interval[0], "ci95u": interval[1]}).rename_axis("Coefficient")

    def __maketables_stat__(self, key: str) -> Any:
        return self._statistics().get(key)

    @property
    def __maketables_default_stat_keys__(self) -> list[str]:
        return [key for key in ("N", "agents", "n_clusters") if self._statistics().get(key) is not None]

    @property
    def __maketables_stat_labels__(self) -> dict[str, str]:
        own = {key: words(key) for key in self._statistics() if key not in _STATISTICS.values()}
        return own | {"N": "Dyads", "ll": "Log likelihood"}

    @property
    def __maketables_depvar__(self) -> str:
        analysis = self._about.analysis
        return analysis.outcome if analysis and analysis.outcome else "link"

    @property
    def __maketables_fixef_string__(self) -> str | None:
        model = self.fit["model"]
        if model in _WITH_AGENT_EFFECTS:
            return "agent"
        return "pair" if model in _WITH_PAIR_EFFECTS else None

    @property
    def __maketables_var_labels__(self) -> dict[str, str]:
        labels = {term: term_label(term, self._about.layout) for term in self.coefficients["term"]}
        return {term: str(label) for term, label in labels.items() if label != term}

    @property
    def __maketables_vcov_info__(self) -> dict[str, str | None]:
        return {"vcov_type": self.fit.get("standard_errors"), "clustervar": None}

    def _statistics(self) -> dict[str, Any]:
        ours = self.fit["sample"] | self._column().fit.maxima()
        found = {_STATISTICS.get(name, name): value for name, value in ours.items()}
        return found | {"N": self.nobs, "se_type": self.fit.get("standard_errors")}
