"""Keys under `labels` that label nothing. They draw a warning and no error, since analyses may share one list."""

import difflib
from collections.abc import Mapping
from dataclasses import astuple
from pathlib import Path

from netform.base import storage
from netform.base.errors import suggestion
from netform.content.settings import Layout
from netform.models.exhibits import foot
from netform.models.exhibits.terms import without_levels
from netform.models.fitting.summary import FitSummary
from netform.study.config import Study
from netform.study.config_file import where_is
from netform.study.layout import RESULTS

_NAMES_IN_FILES = {
    "coefficients.parquet": ["term"],
    "link_rates.parquet": ["scenario", "pair_type"],
    "by.parquet": ["by"],
}
_NEARLY = 0.85  # a rule of thumb: the likeness of a misspelling to its term


def misspelt_labels(study: Study, config_files: list[Path], *, may_read_results: bool) -> list[str]:
    """The config alone shows a key that is nearly a term. Only a fit shows all its terms, such as a category's."""
    in_config = {
        text for analysis in study.analyses.values() for text in _texts_in(analysis.model_dump(exclude={"labels"}))
    }
    in_config.update(dataset.label or name for name, dataset in study.datasets.items())
    for comparison in study.tables.values():  # its headings and its own rows take labels too
        in_config.update(_texts_in(comparison.model_dump(exclude={"labels"})))
    blocks: dict[str, Mapping[str, Layout]] = {"analyses": study.analyses, "tables": study.tables}
    doubtful = []
    for section, layouts in blocks.items():
        for name, layout in layouts.items():
            doubtful += [(section, name, key) for key in layout.labels if key not in in_config]
    if not doubtful:
        return []

    in_results = {name: _names_in_results(name) for name in study.analyses} if may_read_results else {}
    known = in_config.union(*in_results.values())
    lines = []
    for section, name, key in doubtful:
        analyses = [name] if section == "analyses" else study.compared_in(name)
        is_fitted = all(in_results.get(analysis) for analysis in analyses)
        labelled = blocks[section][name].labels
        if (
            key in known
            or key in foot.USUAL_VALUES
            or not (is_fitted or _is_nearly_among(key, in_config - labelled.keys()))
        ):
            continue
        own = set().union(*(in_results[analysis] for analysis in analyses)) if is_fitted else in_config
        where = where_is(config_files, (section, name, "labels", key))
        lines.append(f"netform: warning: {where}: the label for {key!r} is not used. {suggestion(key, sorted(own))}")
    return list(dict.fromkeys(lines))


def _texts_in(value: object) -> list[str]:
    """Terms are listed under different keys in different models."""
    if isinstance(value, dict):
        return [text for key, item in value.items() for text in (str(key), *_texts_in(item))]
    if isinstance(value, list | tuple):
        return [text for item in value for text in _texts_in(item)]
    return [value] if isinstance(value, str) else []


def _is_nearly_among(key: str, texts: set[str]) -> bool:
    """A fit may add to a term's name, with a category or the equation that it is in."""
    close = difflib.get_close_matches(key, texts, n=1, cutoff=_NEARLY)
    return bool(close) and close[0] not in key


def _names_in_results(analysis: str) -> set[str]:
    """Empty until it has been fitted."""
    folder = RESULTS / "estimates" / analysis
    if not (folder / "fit.json").exists():
        return set()
    fit = storage.Folder(folder).json("fit.json", FitSummary)
    found = set(fit.sample)
    if fit.specification:
        found.update(filter(None, astuple(fit.specification)))
    for file, columns in _NAMES_IN_FILES.items():
        if (folder / file).exists():
            table = storage.read_arrow(folder / file)
            for column in set(columns).intersection(table.column_names):
                found.update(table[column].to_pylist())
    parts = {part for name in found for part in name.split(":")}  # an interaction takes its variables' labels
    return found | parts | set(map(without_levels, found)) | set(foot.NAMES)
