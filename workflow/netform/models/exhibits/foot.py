"""The rows below the terms: the user's own, what each fit is of, the sizes of its sample, and its maximum."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from netform.base.errors import suggestion
from netform.content.cells import count, fixed, words
from netform.content.marked import joined
from netform.content.settings import EstimatesLayout
from netform.models.exhibits.column import EMPTY, Column
from netform.models.exhibits.terms import shown_terms, terms_in
from netform.models.fitting.status import OK
from netform.models.fitting.summary import Specification

_OF_THE_SPECIFICATION = ("estimator", "dataset", "wave", "outcome", "sample", "effects", "clustering")
_MAXIMA = ("log_likelihood", "criterion")
_EFFECTIVE_CLUSTERS = "effective_clusters"
_HYPOTHESES = "hypotheses"
NAMES = (*_OF_THE_SPECIFICATION, _EFFECTIVE_CLUSTERS, *_MAXIMA, _HYPOTHESES)  # of the rows that any model may have
USUAL_VALUES = ("All", "Links", "None", "See note")  # which take labels, as the others do
_LABELS = {"effects": "Fixed effects", "clustering": "Clustered by"}
_LONGEST_CONDITION = 18  # characters; a longer one would swell its column, and stays in the notes


@dataclass(frozen=True)
class Foot:
    """Of one table. `fits` are those of all its panels."""

    fits: Sequence[Column]
    layout: EstimatesLayout

    def sections(self) -> list[list[str]]:
        """The names of its rows, between each rule and the next."""
        layout = self.layout
        if layout.foot is not None:
            unplaced = [name for name in self._own_names() if name not in layout.foot]
            maxima = _MAXIMA if layout.log_likelihood else ()
            return [list(dict.fromkeys([*unplaced, *layout.foot, *maxima]))]
        sizes = self._sizes()
        if len(self.fits) > 1:  # a single fit gives them term by term, in a note
            sizes.append(_EFFECTIVE_CLUSTERS)
        shows_maxima = layout.log_likelihood
        if shows_maxima is None:
            shows_maxima = any(column.hypotheses for column in self.fits)
        own = self._own_names()
        automatic = [self._telling_facts(), sizes, _MAXIMA if shows_maxima else ()]
        sections = [[name for name in names if name not in own] for names in automatic]
        return [own + sections[0], *sections[1:]]

    def shows(self, name: str) -> bool:
        """Whether it has netform's row of this name. One of the user's takes that row's place."""
        return name not in self._own_names() and any(name in names for names in self.sections())

    @property
    def has_hypotheses(self) -> bool:
        """Their rows come below all the others."""
        return self.layout.foot is None or _HYPOTHESES in self.layout.foot

    def row(self, name: str, columns: Sequence[Column]) -> list[str]:
        """With its label."""
        if name in self.layout.rows:
            cells = self.layout.rows[name]
            if len(cells) == 1:
                cells = cells * len(columns)
        elif name in self._own_names():
            cells = [column.rows.get(name, [""])[0] for column in columns]
        else:
            cells = ["" if column is EMPTY else self._cell(name, column) for column in columns]
        default_label = name if name in self._own_names() else _LABELS.get(name, words(name))
        return [self.layout.labels.get(name, default_label), *cells]

    def unknown_names(self) -> list[str]:
        """A warning for each that `foot` has. The sizes of a sample depend on the model, and on the data."""
        known = [*self._own_names(), *self._sizes(), *NAMES]
        unknown = [name for name in self.layout.foot or [] if name not in known]
        return [f"`foot` has {name!r}, which is no row of this table. {suggestion(name, known)}" for name in unknown]

    def notes_that_rows_replace(self, column: Column) -> list[str]:
        """The notes on the sample go only where its row is just the condition on agents, as it was written."""
        specification = column.fit.specification
        notes = []
        if specification and self.shows("outcome"):
            notes += specification.outcome_notes()
        if specification and self.shows("sample") and self._sample(specification) == specification.where:
            notes += specification.sample_notes()
        return notes

    def _own_names(self) -> list[str]:
        return list(dict.fromkeys([*self.layout.rows, *(name for column in self.fits for name in column.rows)]))

    def _sizes(self) -> list[str]:
        return list(dict.fromkeys(name for column in self.fits for name in column.fit.sample))

    def _telling_facts(self) -> list[str]:
        """The rows that say something of these fits."""
        specifications = [column.fit.specification for column in self.fits if column.fit.specification]
        is_telling = {
            "dataset": len({column.dataset for column in self.fits}) > 1,
            "wave": len({each.waves for each in specifications}) > 1,
            "outcome": any(each.outcome for each in specifications),
            "sample": any(each.where or each.where_pairs for each in specifications),
            "effects": any(each.effects for each in specifications),
            "clustering": any(each.cluster for each in specifications),
        }
        return [name for name, tells in is_telling.items() if tells]

    def _cell(self, name: str, column: Column) -> str:
        if name == "dataset":
            return self.layout.label_of(column.dataset)
        if name in _OF_THE_SPECIFICATION:
            return self._fact(name, column.fit.specification) if column.fit.specification else ""
        if name == _EFFECTIVE_CLUSTERS:
            return self._effective_clusters(column)
        if name in column.fit.maxima():
            return fixed(column.fit.maxima()[name], decimals=1)
        return count(column.fit.sample[name]) if name in column.fit.sample else ""

    def _fact(self, name: str, specification: Specification) -> str:
        label_of = self.layout.label_of
        if name == "sample":
            return self._sample(specification)
        by_name = {
            "estimator": specification.estimator,
            "wave": specification.waves or "All",
            "outcome": specification.outcome or "Links",
            "effects": specification.effects or "",
            "clustering": specification.cluster or "None",
        }
        return label_of(by_name[name])

    def _sample(self, specification: Specification) -> str:
        layout = self.layout
        conditions = [each for each in (specification.where, specification.where_pairs) if each]
        if not conditions:
            return layout.label_of("All")
        unlabelled = "; ".join(each for each in conditions if each not in layout.labels)
        if len(unlabelled) > _LONGEST_CONDITION and layout.automatic_notes != "none":
            return layout.label_of("See note")
        return joined(map(layout.label_of, conditions), "; ")

    def _effective_clusters(self, column: Column) -> str:
        """The range over the terms that are shown."""
        shown = shown_terms(terms_in([column]), self.layout)
        figures = [row.effective_clusters for row in column.coefficients if row.status == OK and row.term in shown]
        rounded = [round(figure) for figure in figures if figure is not None and math.isfinite(figure)]
        if column.fit.clusters is None or not rounded:
            return ""
        if min(rounded) == max(rounded):
            return count(rounded[0])
        return f"{min(rounded):,}–{max(rounded):,}"
