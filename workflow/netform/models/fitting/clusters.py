"""Which groups form a cluster. `jackknife` has the variance over them."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from netform.base.errors import NetformError, listing
from netform.base.settings import fold
from netform.networks.catalogue import spelling_of
from netform.networks.panel import Panel, find_column

BY_GROUP = "group"
FEWEST_TO_CHECK = 10  # groups; with fewer, the jackknife is too noisy to judge another variance by
_HOW_TO_CLUSTER = "Write `cluster: group`, or name a node column that is constant within groups."


@dataclass(frozen=True)
class Clustering:
    by: str  # as the config names it
    of_group: Mapping[str, str]  # each group's cluster
    is_asked: bool = True  # if not, it only checks the model's own standard errors


def clustering_of(panel: Panel, by: str | None) -> Clustering | None:
    """From the config's `cluster`. None if that is not set and the groups are few."""
    each_alone = {group: group for group in panel.groups}
    if by is None:
        if len(panel.groups) < FEWEST_TO_CHECK:
            return None
        return Clustering(BY_GROUP, each_alone, is_asked=False)

    if len(panel.groups) < 2:
        raise NetformError("`cluster` needs a dataset with several groups, and this one is a single network.")
    if fold(by) == BY_GROUP or (panel.catalogue.role_of(by) == BY_GROUP and not spelling_of(by, panel.catalogue.nodes)):
        return Clustering(BY_GROUP, each_alone)
    of_group = _value_of_each_group(panel, by)
    if len(set(of_group.values())) < 2:
        raise NetformError(f"`cluster`: {by!r} is the same in every group, which leaves one cluster.")
    return Clustering(by, of_group)


def _value_of_each_group(panel: Panel, name: str) -> dict[str, str]:
    """It must be the same for all the group's nodes that have one, in every wave."""
    by_wave = []
    for period in range(len(panel.waves)):
        try:
            column = find_column(panel.attributes(period), name, "node")
        except NetformError as error:
            raise NetformError(f"`cluster`: {error} {_HOW_TO_CLUSTER}") from None
        by_wave.append(pd.DataFrame({"group": panel.nodes["group"], "value": column}).drop_duplicates())
    values = pd.concat(by_wave).dropna().drop_duplicates()

    mixed = values.loc[values["group"].duplicated(), "group"].unique()
    if len(mixed):
        raise NetformError(
            f"`cluster`: {name!r} varies within the group {listing(mixed)}, and a cluster must hold whole groups. "
            f"{_HOW_TO_CLUSTER}"
        )
    of_group = {group: str(value) for group, value in zip(values["group"], values["value"], strict=True)}
    blank = [group for group in panel.groups if group not in of_group]
    if blank:
        raise NetformError(f"`cluster`: {name!r} is missing for every node of the group {listing(blank)}. Fill it in.")
    return of_group
