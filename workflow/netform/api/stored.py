"""`load`: a fit that the workflow has stored."""

import json
import os
from functools import partial
from pathlib import Path

from netform.api.numbers import About
from netform.api.result import Result
from netform.base.errors import NetformError, suggestion
from netform.base.storage import read_frame, read_json
from netform.content.exhibit import data_notes
from netform.models.registry import MODELS
from netform.models.settings import Analysis
from netform.networks.panel import Panel
from netform.reading.stored_panel import load_panel
from netform.study.layout import RESULTS
from netform.study.records import Record

_OF_FURTHER_JOBS = ("hypotheses", "by", "bin_widths")  # tables that a job other than the fit's own writes


def load(folder: str | os.PathLike[str], analysis: str) -> Result:
    """`folder` is the study's `results`, or the study itself."""
    results = Path(folder).expanduser()
    if not (results / "estimates").is_dir() and (results / RESULTS / "estimates").is_dir():
        results = results / RESULTS
    fitted = sorted(path.parent.name for path in results.glob("estimates/*/fit.json"))
    if not fitted:
        raise NetformError(f"{results}: no estimates here. Give the study's `results`, once the workflow has run.")
    if analysis not in fitted:
        raise NetformError(f"{results}: no analysis {analysis!r}. {suggestion(analysis, fitted)}")

    estimates = results / "estimates" / analysis
    fit = read_json(estimates / "fit.json")
    paths = [*sorted(results.glob(f"extracts/{analysis}/*.parquet")), *sorted(estimates.glob("*.parquet"))]
    own = Record.of(str(estimates / "coefficients.parquet"))
    shown = Record.of(str(results / f"tables/estimates_{analysis}.tex"))
    tables = {path.stem: read_frame(path) for path in paths if not _is_left_over(path, own, shown)}
    coefficients = tables.pop("coefficients")
    if "by" in tables:
        fit["by"] = read_json(estimates / "by.json")
    return Result(coefficients, fit, tables, about=_about(results, fit["model"], own, shown))


def _is_left_over(path: Path, own: Record | None, shown: Record | None) -> bool:
    """A further table stays on disk when its key leaves the config, and may then be of an earlier fit."""
    if path.stem not in _OF_FURTHER_JOBS or own is None:
        return False
    record = Record.of(str(path))
    if record is None:
        return False
    now = own.inputs | own.outputs
    if any(now.get(file, before) != before for file, before in record.inputs.items()):
        return True
    is_shown_current = shown is not None and own.outputs.get(own.recipe.output) == shown.inputs.get(own.recipe.output)
    return is_shown_current and shown is not None and record.recipe.output not in shown.inputs


def _about(results: Path, model: str, own: Record | None, shown: Record | None) -> About:
    """The job that made its table has recorded its labels. An archive, or an earlier release, has no such records."""
    analysis = _analysis_in(own, model)
    if analysis is None:
        return About(MODELS[model].title)
    layout = _analysis_in(shown, model) or analysis
    notes = data_notes(bool(shown and shown.recipe.arguments.get("simulated")))
    panel = partial(_panel, results.absolute() / "panels" / str(analysis.dataset))
    return About(layout.heading, layout, notes, analysis, panel)


def _analysis_in(record: Record | None, model: str) -> Analysis | None:
    if record is None:
        return None
    (settings,) = map(json.loads, record.recipe.settings.values())
    return MODELS[model].model_validate(settings) if settings["model"] == model else None


def _panel(folder: Path) -> Panel:
    if not (folder / "panel.json").exists():
        raise NetformError(f"{folder}: the fit's data are gone. Run the workflow again.")
    return load_panel(folder)
