"""All of a dataset's tables and figures, in the order of the report."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from netform.base.storage import Folder
from netform.content.exhibit import Exhibit, data_notes
from netform.descriptives.exhibits.agents import attribute_table, mixing_table, pair_table, target_table
from netform.descriptives.exhibits.distributions import distance_table, tetrad_table, triad_table
from netform.descriptives.exhibits.figures import centrality_figure, degree_figure, network_figure
from netform.descriptives.exhibits.numbers import dataset_numbers
from netform.descriptives.exhibits.summary import descriptives_table
from netform.descriptives.exhibits.turnover import turnover_table
from netform.descriptives.stored import DISTANCES_ARE_SAMPLED, Drawing, Facts


@dataclass(frozen=True)
class _OneWave:
    """The stored descriptives, for the exhibits that cover one wave and sum over its groups."""

    results: Folder
    facts: Facts
    notes: list[str]  # that each of them carries

    def rows(self, file: str) -> pd.DataFrame:
        """Of a file that has every wave."""
        table = self.results.frame(file)
        return table[table["wave"] == self.facts.wave]

    def caption(self, text: str) -> str:
        """A figure has no notes, so they follow its caption."""
        notes = " ".join(note for note in self.notes if note)
        return f"{text} {notes}"


def dataset_exhibits(name: str, results: Folder, title: str, simulated: bool, targets: int) -> Iterator[Exhibit]:
    facts = results.json("descriptives.json", Facts)
    summary = results.frame("summary.parquet")
    notes = data_notes(simulated)
    table = descriptives_table(summary, title, notes + facts.notes)
    yield Exhibit("descriptives", "Descriptive statistics", table, numbers=list(dataset_numbers(name, summary)))
    turnover = results.frame("turnover.parquet")
    if len(turnover):
        yield Exhibit("turnover", "Turnover of links", turnover_table(turnover, notes))

    wave_note = f"Wave {facts.wave}." if summary["wave"].nunique() > 1 else ""
    wave = _OneWave(results, facts, [*notes, wave_note])
    yield from _distribution_tables(wave)
    yield from _attribute_tables(wave)
    yield from _centrality_exhibits(wave, targets)
    yield Exhibit("degrees", wave.caption("Distribution of degrees."), degree_figure(wave.rows("degrees.parquet")))
    drawing = results.json("drawing.json", Drawing)
    if drawing.degrees:
        caption = _drawing_caption(drawing, groups=summary["group"].nunique())
        yield Exhibit("network", wave.caption(caption), network_figure(drawing), is_prominent=True)


def _distribution_tables(wave: _OneWave) -> Iterator[Exhibit]:
    notes = list(wave.notes)
    if wave.facts.directed and not wave.facts.two_mode:
        notes.append("Direction is ignored.")
    sampling = [note for note in wave.facts.notes if note.startswith(DISTANCES_ARE_SAMPLED)]
    sizes = wave.rows("summary.parquet")["nodes"]
    distances = distance_table(wave.rows("distances.parquet"), sizes, notes + sampling)
    yield Exhibit("distances", "Degrees of separation", distances)
    if wave.facts.two_mode:
        return
    yield Exhibit("triads", "Triad census", triad_table(wave.rows("triads.parquet"), notes))
    tetrads = wave.rows("tetrads.parquet")
    if len(tetrads):
        yield Exhibit("tetrads", "Tetrad census", tetrad_table(tetrads, notes))


def _attribute_tables(wave: _OneWave) -> Iterator[Exhibit]:
    attributes = wave.results.frame("attributes.parquet")
    if len(attributes):
        yield Exhibit("attributes", "Agents' attributes", attribute_table(attributes, wave.notes))
    pairs = wave.results.frame("pairs.parquet")
    if len(pairs):
        yield Exhibit("pairs", "Means among linked and unlinked pairs", pair_table(pairs, wave.notes))
    cells = wave.results.frame("mixing.parquet")
    if len(cells):
        table = mixing_table(cells, wave.facts.directed, wave.notes)
        yield Exhibit("mixing", "Links within and between categories", table)


def _centrality_exhibits(wave: _OneWave, targets: int) -> Iterator[Exhibit]:
    centrality = wave.results.frame("centrality.parquet")
    if len(centrality):
        yield Exhibit("targets", "Agents to target", target_table(centrality, targets, wave.facts, wave.notes))
        caption = wave.caption("Distribution of centrality.")
        yield Exhibit("centrality", caption, centrality_figure(centrality, wave.facts.beta))


def _drawing_caption(drawing: Drawing, groups: int) -> str:
    name = f"Group {drawing.group}" if groups > 1 else "The network"
    caption = f"{name}, with size by degree."
    if drawing.sources is not None:
        caption += " Circles are sources, and squares are targets."
    shown = len(drawing.degrees)
    if shown < drawing.of:
        caption += f" {shown:,} of its {drawing.of:,} nodes are shown."
    return caption
