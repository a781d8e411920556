"""A variable's numbers in one network of a panel."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.base.errors import NetformError
from netform.models.terms import dyads
from netform.models.terms.lags import lagged_link, lagged_shared_friends
from netform.models.terms.names import Variable
from netform.models.terms.reciprocity import reverse_link
from netform.models.terms.samples import Column
from netform.models.terms.vocabulary import GREAT_CIRCLE
from netform.networks.network import Network, no_pairs, pair_keys
from netform.networks.panel import Panel

_KINDS = {
    "same": dyads.SAME,
    "absdiff": dyads.ABSDIFF,
    "sqdiff": dyads.SQDIFF,
    "product": dyads.PRODUCT,
    "sum": dyads.SUM,
    "ego": dyads.EGO,
    "alter": dyads.ALTER,
}
_LAGS = {"link": lagged_link, "shared_friends": lagged_shared_friends}
ABSURD = 1e50  # no measurement is this large, and a few products of such numbers would overflow
_LARGEST_DEGREES = {"latitude": 90, "longitude": 360}


@dataclass(frozen=True)
class Factor:
    """A variable, or the indicator of one of its levels. A text without a level gives each value's code."""

    name: str
    variable: Variable
    level: str | None = None


@dataclass(frozen=True)
class _Numbers:
    values: Array  # for every node of the panel, or every row of its dyad table
    default: float = np.nan  # for the pairs that the dyad table does not list


class Factors:
    """What is absurd, or has no logarithm, is missing here. `expansion` refuses it wherever a fit would use it."""

    def __init__(self, panel: Panel) -> None:
        self.panel = panel
        self._numbers: dict[tuple[Factor, int | None], _Numbers] = {}
        self._layers: dict[str, Panel] = {}
        self._listed: dict[tuple[str, int], tuple[Array, Array]] = {}

    def series(self, variable: Variable, period: int) -> pd.Series:
        """A node column in one wave, or a dyad column in all."""
        if variable.source == "dyads":
            return self.panel.dyads[variable.column]
        return self._attribute(variable.column, period)

    def column(self, factor: Factor, group: str, period: int) -> Column:
        variable = factor.variable
        if variable.source == "lag":
            return _LAGS[variable.column](self.panel.network(group, period - 1))
        if variable.source == "reverse":
            return reverse_link(self.panel.network(group, period))
        if variable.source == "layer":
            return self._layer(variable.column, group, period)
        if variable.source == "wave":
            is_that_wave = factor.level == str(self.panel.waves[period])
            return Column(dyads.PRODUCT, np.full(len(self.panel.groups[group]), float(is_that_wave)))

        numbers = self._numbers_of(factor, period)
        if variable.source == "dyads":
            rows, pairs = self.listed(group, period)
            return Column(dyads.LISTED, numbers.values[rows], pairs, numbers.default)
        nodes = self.panel.groups[group]
        return Column(_kind_of(variable), numbers.values[..., nodes.start : nodes.stop])

    def listed(self, group: str, period: int) -> tuple[Array, Array]:
        """One network's rows of the dyad table, and their pairs. The latest are kept, so that columns share them."""
        if (group, period) not in self._listed:
            rows = self.panel.rows("dyads", group, period).index.to_numpy()
            self._listed = {(group, period): (rows, self.panel.pairs("dyads", group, period))}
        return self._listed[group, period]

    def _attribute(self, column: str, period: int) -> pd.Series:
        table = self.panel.nodes if column in self.panel.nodes else self.panel.attributes(period)
        return table[column]

    def _numbers_of(self, factor: Factor, period: int) -> _Numbers:
        variable = factor.variable
        changes = variable.source == "nodes" and any(column in self.panel.roster for column in variable.columns)
        key = (factor, period if changes else None)
        if key not in self._numbers:
            self._numbers[key] = self._worked_out(factor, period)
        return self._numbers[key]

    def _worked_out(self, factor: Factor, period: int) -> _Numbers:
        variable = factor.variable
        if variable.function == GREAT_CIRCLE:
            return _Numbers(
                _on_the_unit_sphere(variable, *(self._attribute(name, period) for name in variable.columns))
            )
        column = self.series(variable, period)
        if factor.level is not None:
            return _Numbers(np.where(column.isna(), np.nan, column == factor.level))
        if not pd.api.types.is_numeric_dtype(column) or (variable.function == "same" and not variable.log):
            codes, _ = pd.factorize(column)
            return _Numbers(np.where(column.isna(), np.nan, codes))

        default = self.panel.dyad_defaults.get(variable.column, np.nan) if variable.source == "dyads" else np.nan
        values = np.append(column.to_numpy(float, na_value=np.nan), default)  # the default goes through the same steps
        values[np.abs(values) > ABSURD] = np.nan
        if variable.log:
            values = np.log(np.where(values > 0, values, np.nan))
        return _Numbers(values[:-1], default=values[-1])

    def _layer(self, name: str, group: str, period: int) -> Column:
        if name not in self._layers:
            self._layers[name] = self.panel.of_layer(name)
        layer = self._layers[name]
        if period not in layer.periods.get(group, []):
            return Column(dyads.LISTED, np.empty(0), no_pairs())
        return _links_as_covariate(layer.network(group, period))


def _kind_of(variable: Variable) -> int:
    if variable.function == GREAT_CIRCLE:
        return dyads.LOG_DISTANCE if variable.log else dyads.DISTANCE
    return _KINDS[str(variable.function)]


def _on_the_unit_sphere(variable: Variable, latitude: pd.Series, longitude: pd.Series) -> Array:
    """[axis, node]."""
    for (what, largest), column in zip(_LARGEST_DEGREES.items(), (latitude, longitude), strict=True):
        beyond = column[column.abs() > largest]
        if len(beyond):
            raise NetformError(
                f"term {variable.text!r}: {column.name!r} has {beyond.iloc[0]:g}, which is no {what}. "
                "Give the latitude and then the longitude, in degrees."
            )
    north, east = np.radians([latitude.to_numpy(float), longitude.to_numpy(float)])
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


def _links_as_covariate(network: Network) -> Column:
    """1 for a link and 0 for none, and missing where the pair was not observed."""
    size = network.size
    links = network.links[~np.isin(pair_keys(network.links, size), pair_keys(network.unobserved, size))]
    values = np.append(np.ones(len(links)), np.full(len(network.unobserved), np.nan))
    column = Column(dyads.LISTED, values, np.concatenate([links, network.unobserved]), default=0.0)
    if network.responded.all():
        return column
    # A factor that is 1, or missing, for each end spares listing all the pairs of those who did not respond.
    senders = Column(dyads.EGO, np.where(network.responded, 1.0, np.nan))
    receivers = Column(dyads.ALTER, np.where(network.valid_targets, 1.0, np.nan))
    return replace(column, times=(senders, receivers))
