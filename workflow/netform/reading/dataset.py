"""A dataset's edge, node and dyad files to a panel: the steps, in order.

joining/__init__.py defines the words that they use: arc, seat, seating, key and survey.
"""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.content.intake import Intake
from netform.networks.catalogue import MODES
from netform.networks.panel import NODE_COLUMNS, Layer, Panel
from netform.reading.intake import Tallies, Tally
from netform.reading.joining.arcs import gather_arcs, pair_frame, without_loops
from netform.reading.joining.attributes import join_attributes, split_attributes
from netform.reading.joining.counts import count_by_file
from netform.reading.joining.dyads import join_dyads
from netform.reading.joining.files import read_files
from netform.reading.joining.identities import settle_identities
from netform.reading.joining.layers import Setting, join_layer
from netform.reading.joining.likely_mistakes import warn_of_likely_mistakes
from netform.reading.joining.links import find_links
from netform.reading.joining.positions import match_positions
from netform.reading.joining.presence import apply_member_lists, apply_node_table
from netform.reading.joining.roster import declared_nonrespondents, make_roster
from netform.reading.joining.seating import make_seating
from netform.reading.joining.surveys import find_surveys, survey_frame
from netform.reading.joining.swapped_modes import refuse_swapped_modes
from netform.reading.joining.unobserved import find_unobserved
from netform.reading.settings import Dataset


def read_dataset(dataset: Dataset) -> tuple[Panel, Intake]:
    """The panel, and the account of what was read and dropped."""
    if dataset.keeps_two_modes:  # each link is then an arc from a source to a target
        dataset = dataset.model_copy(update={"directed": True})
    of_layers = {name: Tally(dataset.accept) for name in dataset.layers}
    tallies = Tallies(Tally(dataset.accept), Tally(dataset.accept), Tally(dataset.accept), of_layers)
    files = read_files(dataset, tallies)
    of_the_files = tallies
    if dataset.project:  # the files' rows have been counted, and the links that were made of them are no rows
        tallies = replace(tallies, edges=replace(tallies.edges, dropped=Counter()))
    if dataset.keeps_two_modes:
        refuse_swapped_modes(files)
    files = settle_identities(files, tallies)
    files = match_positions(files, dataset)

    # Give each node and each wave a number, and put the files' rows in those terms.
    seating = make_seating(files, dataset, tallies.edges)
    reported_arcs = gather_arcs(files.reports, seating)
    attributes = join_attributes(files, seating, dataset, tallies)

    # Who was there, which networks were observed, and who did not respond.
    arcs, presence = apply_node_table(reported_arcs, attributes.from_node_table, seating, dataset, tallies)
    presence = apply_member_lists(presence, files, seating, dataset, tallies.edges)
    surveyed = find_surveys(reported_arcs, presence, files, seating, dataset, tallies.edges)
    nonrespondents = declared_nonrespondents(attributes.from_node_table, presence, surveyed, seating, dataset)

    # Which pairs are linked, and which were not observed. All others are not linked.
    arcs = without_loops(arcs, tallies.edges)
    links = find_links(arcs, dataset, tallies.edges)
    unobserved = find_unobserved(arcs, nonrespondents, presence, seating, dataset)

    nodes, changing = split_attributes(attributes, seating)
    dyads = join_dyads(files.dyads, presence, seating, dataset, tallies.dyads)
    setting = Setting(seating, attributes.from_node_table, changing, surveyed)
    panel = Panel(
        nodes=nodes[presence.kept].reset_index(drop=True),
        waves=seating.waves.labels,
        surveys=survey_frame(surveyed, presence, seating),
        edges=pair_frame(links, seating.size),
        unobserved=pair_frame(unobserved.pairs, seating.size),
        roster=make_roster(presence, surveyed, unobserved.nonrespondents, changing, seating, dataset),
        dyads=dyads.frame,
        directed=dataset.directed,
        waves_ordered=seating.waves.ordered,
        dyad_defaults=dyads.defaults,
        layers={name: join_layer(name, files, dataset, setting, tallies) for name in dataset.layers},
        roles=_roles(dataset),
        made_from=attributes.made_from | dyads.made_from,
        two_mode=dataset.keeps_two_modes,
        is_projected=dataset.project is not None,
    )
    count_by_file(files, reported_arcs, len(links), presence, seating, dataset, tallies)
    warn_of_likely_mistakes(panel, arcs, files, seating, dataset, tallies)
    panel = _renumbered(panel, presence.kept)
    return panel, of_the_files.intake(panel)


def _roles(dataset: Dataset) -> dict[str, str]:
    """So that an analysis may call the group, the id or the wave by its column's name."""
    roles = {}
    for file in dataset.files:
        if file.group:
            roles[file.group] = "group"
        if file.wave:
            roles[file.wave] = "wave"
    if dataset.nodes and dataset.nodes.id:
        roles[dataset.nodes.id] = "node"
    ids = [table.id if table else None for table in (dataset.source_nodes, dataset.target_nodes)]
    for mode, name in zip(MODES, ids, strict=True):
        if name:
            roles[name] = "node" if ids[0] == ids[1] else mode
    return roles


def _renumbered(panel: Panel, kept: Array) -> Panel:
    """Close the gaps that dropped nodes leave, so that a node's number is its row in `panel.nodes`."""
    if kept.all():
        return panel
    new_number = np.cumsum(kept, dtype=np.int32) - 1

    def renumbered(name: str, owner: Panel | Layer = panel) -> pd.DataFrame:
        table = getattr(owner, name)
        return table.assign(**{column: new_number[table[column]] for column in NODE_COLUMNS[name]})

    layers = {}
    for name, layer in panel.layers.items():
        layers[name] = Layer(
            layer.surveys, renumbered("edges", layer), renumbered("unobserved", layer), renumbered("roster", layer)
        )
    return replace(
        panel,
        layers=layers,
        edges=renumbered("edges"),
        unobserved=renumbered("unobserved"),
        roster=renumbered("roster"),
        dyads=renumbered("dyads"),
    )
