"""What a run says at its end: new estimates, warnings, results that are out of date, and where to look."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from netform.base import storage
from netform.base.errors import listing
from netform.content.cells import count, interval, significant, words
from netform.models.exhibits.stored import Coefficient
from netform.models.settings import Analysis
from netform.pipeline.makers import is_netforms
from netform.study.layout import RESULTS, report_files, suffix_of

if TYPE_CHECKING:
    from netform.pipeline.build import Build

_MOST_TERMS = 20
_MOST_REASONS = 8
_SIZES = ("networks", "agents", "links", "stable_dyads")
_FOR_READERS = ("report*.html", "report*.pdf", "replication.zip")


def _figures(row: Coefficient, digits: int) -> str:
    if row.identified_set:
        return interval(*row.identified_set, digits)
    if row.status != "ok":
        return f"{row.status.replace('_', ' ')}: {row.note}"
    error = row.std_error
    if not math.isfinite(error):
        return f"{significant(row.estimate, digits):>10}"
    return f"{significant(row.estimate, digits, error):>10}  ({significant(error, digits)})"


def _estimates(name: str, analysis: Analysis) -> Iterator[str]:
    folder = RESULTS / "estimates" / name
    rows, fit = storage.read_rows(folder / "coefficients.parquet", Coefficient), storage.read_json(folder / "fit.json")
    sizes = [f"{words(size).lower()}: {count(fit['sample'][size])}" for size in _SIZES if size in fit["sample"]]
    yield ""
    yield f"{name}: {analysis.heading}" + (f" ({', '.join(sizes)})" if sizes else "")
    labels = [str(analysis.labels.get(row.term, row.term)) for row in rows[:_MOST_TERMS]]
    width = max(map(len, labels), default=0)
    for label, row in zip(labels, rows, strict=False):
        yield f"  {label:<{width}}  {_figures(row, analysis.digits).replace('−', '-')}"
    if len(rows) > _MOST_TERMS:
        yield f"  and {len(rows) - _MOST_TERMS} more terms"
    for warning in fit["warnings"]:
        yield f"  Note: {warning}"


def _data_warnings(dataset: str) -> Iterator[str]:
    intake = storage.read_json(RESULTS / "panels" / dataset / "intake.json")
    for kind in ("edges", "nodes", "dyads"):
        if dropped := intake.get(kind, {}).get("rows_dropped"):
            reasons = ", ".join(f"{rows:,} {words(reason).lower()}" for reason, rows in dropped.items())
            rows = f"{sum(dropped.values()):,} of {intake[kind]['rows_read']:,} rows of {kind}"
            yield f"netform: dataset {dataset!r}: dropped {rows} ({reasons})."
    for warning in intake["warnings"]:
        yield f"netform: warning: {warning}"


def _leftovers(build: "Build") -> Iterator[str]:
    """A table whose dataset or analysis has left the config is never updated, yet a paper may still use it."""
    patterns = ("estimates/*/fit.json", "tables/*.tex", "figures/*.pdf", "report*.*")
    present = [path.as_posix() for pattern in patterns for path in sorted(RESULTS.glob(pattern))]
    known = {path for chapter in build.chapters for path in [*chapter.files(), *build.inputs.numbers_behind(chapter)]}
    if leftovers := [path for path in present if path not in known and not build.makers.of(path)]:
        yield f"netform: not made by this config, so perhaps out of date: {listing(leftovers, 4)}."


def _behind(build: "Build", jobs: list[Any]) -> Iterator[str]:
    """Tables and reports that exist, are out of date, and were not among the run's jobs."""
    verdicts = {str(job.output[0]): False for job in jobs if job.output}
    outputs = [chapter.files()[0] for chapter in build.chapters]
    for target in build.inputs.targets:
        outputs += [report_files(target)[0], f"results/report{suffix_of(target)}.pdf"]
    outputs.append("results/replication.zip")
    if behind := [path for path in outputs if Path(path).exists() and build.audit.is_behind(path, verdicts)]:
        yield f"netform: out of date, and rebuilt only on demand: {listing(behind)}."


def _changed_meanwhile(build: "Build", finished: list[Any]) -> Iterator[str]:
    made = [str(path) for job in finished if not is_netforms(job.rule) for path in job.output]
    for path, reason in build.own_records.objections(filter(build.own_records.knows, made)):
        yield f"netform: warning: {path} is out of date already, since {reason}. Run again."


def _where(jobs: list[Any]) -> Iterator[str]:
    outputs = [str(path) for job in jobs if is_netforms(job.rule) for path in job.output]
    if reports := sorted(path for path in outputs if any(Path(path).match(f"results/{f}") for f in _FOR_READERS)):
        yield f"See {' and '.join(reports)}."
    if any(path.startswith("results/tables/") for path in outputs):
        yield "Tables for LaTeX are in results/tables, and figures in results/figures."


def after_success(build: "Build", jobs: list[Any], finished: list[Any]) -> list[str]:
    if build.workflow.touch:
        return [f"Marked the results of {sum(bool(job.output) for job in finished)} jobs as up to date."]
    ours = [job for job in finished if is_netforms(job.rule)]
    built = {job.wildcards.get("analysis") for job in ours if job.output[0].endswith(("coefficients.parquet", ".tex"))}
    analyses = {name: analysis for name, analysis in build.study.analyses.items() if name in built}
    used = {job.wildcards.get("dataset") for job in ours} | {analysis.dataset for analysis in analyses.values()}
    lines = [line for name, analysis in analyses.items() for line in _estimates(name, analysis)]
    lines.append("" if finished else "Nothing to be done: all that was asked for is up to date.")
    lines += [line for name in build.study.datasets if name in used for line in _data_warnings(name)]
    return [*lines, *_leftovers(build), *_behind(build, jobs), *_where(jobs), *_changed_meanwhile(build, finished)]


def after_dry_run(build: "Build", due: list[Any]) -> list[str]:
    """Snakemake calls these jobs forced, so here is why."""
    outputs = {str(path) for job in due for path in job.output}
    reasons = {path: why for path, why in build.reasons.items() if path in outputs and Path(path).exists()}
    lines = [f"netform: {path} is due, since {why}." for path, why in list(reasons.items())[-_MOST_REASONS:]]
    return [*lines, *_leftovers(build), *_behind(build, list(build.workflow.dag.jobs))]
