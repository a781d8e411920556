"""What a run says at its end: new estimates, warnings, results that are out of date, and where to look."""

from dataclasses import dataclass
from pathlib import Path

from snakemake.jobs import Job

from netform.base.errors import listing
from netform.pipeline.audit import Audit
from netform.pipeline.console.findings import estimate_lines, intake_lines, layout_lines, misfit_lines, update_lines
from netform.pipeline.console.labels import misspelt_labels
from netform.pipeline.own_rules.makers import Makers, is_netforms
from netform.pipeline.own_rules.records import OwnRecords
from netform.pipeline.targets import Targets
from netform.study.config import Study
from netform.study.layout import ARCHIVE, RESULTS, report_page, suffix_of
from netform.study.result_files import numbers_behind

_MOST_REASONS = 8
_MOST_LEFTOVERS = 4
_FOR_READERS = ("results/report*.html", "results/report*.pdf", ARCHIVE)
_LEFTOVER_PATTERNS = ("estimates/*/fit.json", "tables/*.tex", "figures/*.pdf", "report*.*")  # under results/


@dataclass(frozen=True)
class Summary:
    """Each method returns lines to print. `jobs` are all those in the run's graph, whether or not they had to run."""

    study: Study
    config_files: list[Path]
    targets: Targets
    makers: Makers
    own_records: OwnRecords
    audit: Audit

    def after_success(self, jobs: list[Job], finished: list[Job]) -> list[str]:
        ours = [job for job in finished if is_netforms(job.rule)]
        analyses = self._analyses_built_by(ours)
        lines = []
        # A run that asks for less leaves these files missing, or out of date.
        up_to_date = {Path(path) for job in jobs for path in job.output}
        chapters = {chapter.name: chapter for chapter in self.targets.chapters if chapter.kind == "estimates"}
        for name in analyses:
            lines += estimate_lines(name, self.study.analyses[name], up_to_date)
            if Path(chapters[name].files()[0]) in up_to_date:
                lines += misfit_lines(chapters[name].outline())
        if finished:
            lines.append("")
        else:
            lines.append("Nothing to be done: all that was asked for is up to date.")
        for name in self._datasets_used_by(ours, analyses):
            lines += intake_lines(name)
        lines += self._found_by_tables_and_reports(ours)
        lines += misspelt_labels(self.study, self.config_files, may_read_results=bool(ours))
        lines += self._leftovers()
        lines += self._behind(jobs)
        lines += _where_to_look(jobs)
        lines += self._changed_meanwhile(finished)
        return lines

    def after_dry_run(self, jobs: list[Job], due: list[Job]) -> list[str]:
        """Snakemake calls the due jobs forced, so here is why."""
        outputs = {str(path) for job in due for path in job.output}
        reasons = []
        for path, reason in self.audit.reasons.items():
            if path in outputs and Path(path).exists():
                reasons.append(f"netform: {path} is due, since {reason}.")
        misspelt = misspelt_labels(self.study, self.config_files, may_read_results=False)
        return reasons[-_MOST_REASONS:] + misspelt + self._leftovers() + self._behind(jobs)

    def _analyses_built_by(self, jobs: list[Job]) -> list[str]:
        """Those that were fitted or got a new table, in the config's order."""
        built = set()
        for job in jobs:
            if job.output[0].endswith(("coefficients.parquet", ".tex")):
                built.add(job.wildcards.get("analysis"))
        return [name for name in self.study.analyses if name in built]

    def _datasets_used_by(self, jobs: list[Job], analyses: list[str]) -> list[str]:
        used = {job.wildcards.get("dataset") for job in jobs}
        used |= {self.study.analyses[name].dataset for name in analyses}
        return [name for name in self.study.datasets if name in used]

    def _found_by_tables_and_reports(self, jobs: list[Job]) -> list[str]:
        built = {str(job.output[0]) for job in jobs}
        lines = []
        for chapter in self.targets.chapters:
            if chapter.kind in ("estimates", "comparison") and chapter.files()[0] in built:
                lines += layout_lines(chapter.outline())
        has_read_data = any(path.startswith("results/panels/") for path in built)
        for target in self.targets.all:
            if has_read_data and report_page(target) in built:
                lines += update_lines(suffix_of(target))
        return lines

    def _leftovers(self) -> list[str]:
        """A table whose dataset or analysis has left the config is never updated, yet a paper may still use it."""
        known = set()
        for chapter in self.targets.chapters:
            known.update(chapter.files())
            known.update(numbers_behind(self.study, chapter))
        present = [path.as_posix() for pattern in _LEFTOVER_PATTERNS for path in sorted(RESULTS.glob(pattern))]
        leftovers = [path for path in present if path not in known and not self.makers.of(path)]
        if not leftovers:
            return []
        return [f"netform: not made by this config, so perhaps out of date: {listing(leftovers, _MOST_LEFTOVERS)}."]

    def _behind(self, jobs: list[Job]) -> list[str]:
        """Tables and reports that exist, are out of date, and were not among the run's jobs."""
        outputs = [chapter.files()[0] for chapter in self.targets.chapters]
        for target in self.targets.all:
            outputs += [report_page(target), f"results/report{suffix_of(target)}.pdf"]
        outputs.append(ARCHIVE)
        verdicts = {str(job.output[0]): False for job in jobs if job.output}  # the run's own are not behind
        behind = [path for path in outputs if Path(path).exists() and self.audit.is_behind(path, verdicts)]
        if not behind:
            return []
        return [f"netform: out of date, and rebuilt only on demand: {listing(behind)}."]

    def _changed_meanwhile(self, finished: list[Job]) -> list[str]:
        """Files that the user's rules made in this run, from something that has changed since."""
        theirs = [job for job in finished if not is_netforms(job.rule)]
        made = [str(path) for job in theirs for path in job.output]
        objections = self.own_records.objections(path for path in made if self.own_records.knows(path))
        return [
            f"netform: warning: {path} is out of date already, since {reason}. Run again."
            for path, reason in objections.items()
        ]


def after_touch(finished: list[Job]) -> list[str]:
    with_results = [job for job in finished if job.output]
    return [f"Marked the results of {len(with_results)} jobs as up to date."]


def _where_to_look(jobs: list[Job]) -> list[str]:
    ours = [job for job in jobs if is_netforms(job.rule)]
    outputs = [str(path) for job in ours for path in job.output]
    lines = []
    if reports := sorted(path for path in outputs if _is_for_readers(path)):
        lines.append(f"See {' and '.join(reports)}.")
    if any(path.startswith("results/tables/") for path in outputs):
        lines.append("Tables for LaTeX are in results/tables, and figures in results/figures.")
    return lines


def _is_for_readers(path: str) -> bool:
    return any(Path(path).match(pattern) for pattern in _FOR_READERS)
