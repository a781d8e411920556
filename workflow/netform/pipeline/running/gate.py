"""No slow job starts until the analyses' names have been checked against their panels.

A rule cannot do this. Every fit would have its output as an input, and would be redone after each failed check. So the
scheduler is asked to pass over the slow jobs while a panel is still to come.
"""

from collections.abc import Collection
from pathlib import Path

from snakemake.jobs import Job
from snakemake.workflow import Workflow

from netform.base.errors import SettingError
from netform.base.plain import as_dataclass
from netform.base.storage import read_json
from netform.networks.catalogue import Catalogue
from netform.pipeline.own_rules.makers import is_netforms
from netform.study.config import Study
from netform.study.explanations import Explanation, explanation_of
from netform.study.layout import RESULTS

_SLOW_FOLDERS = ("estimates", "chains", "monte_carlo")  # under results/


class Gate:
    """It checks only the analyses that this run is to build something for."""

    def __init__(self, study: Study, workflow: Workflow, mistakes: list[Explanation]) -> None:
        """What it finds during the run is added to `mistakes`."""
        self._study = study
        self._workflow = workflow
        self._mistakes = mistakes
        due = [job for job in workflow.dag.needrun_jobs() if is_netforms(job.rule)]
        names = {job.wildcards.get("analysis") for job in due}
        self._unchecked: dict[str, list[str]] = {}  # the analyses, by dataset
        for name, analysis in study.analyses.items():
            if name in names and analysis.dataset:
                self._unchecked.setdefault(analysis.dataset, []).append(name)
        self._panel_jobs = {job.wildcards.dataset: job for job in due if _folder_of(job) == "panels"}

    def check_current_panels(self) -> list[Explanation]:
        """Those that are not still to be built, each once."""
        mistakes = []
        for dataset in list(self._unchecked):
            job = self._panel_jobs.get(dataset)
            if job is None or self._workflow.dag.finished(job):
                mistakes += self._mistakes_in(dataset, self._unchecked.pop(dataset))
        return mistakes

    def hold_slow_jobs(self) -> None:
        scheduler = self._workflow.scheduler
        select = scheduler.job_selector

        def select_what_may_start(ready: Collection[Job]) -> Collection[Job]:
            self._mistakes += self.check_current_panels()
            if self._mistakes:
                scheduler.exit_gracefully()
                return []
            quick = {job for job in ready if not _is_slow(job)}
            # If no quick job is left, the panels wait for one of netform's results, or have failed.
            if self._unchecked and (quick or not all(map(_is_slow, scheduler.running))):
                return select(quick) if quick else []
            return select(ready)

        if self._unchecked and not self._workflow.touch:
            scheduler.job_selector = select_what_may_start

    def _mistakes_in(self, dataset: str, analyses: list[str]) -> list[Explanation]:
        file = RESULTS / "panels" / dataset / "panel.json"
        facts = read_json(file) if file.exists() else {}
        if "catalogue" not in facts:  # of an earlier release; each job still checks for itself
            return []
        catalogue = as_dataclass(facts["catalogue"], Catalogue)
        by_cause: dict[str, Explanation] = {}  # analyses that are `like` another share its mistakes
        for name in analyses:
            try:
                self._study.analyses[name].check_against(catalogue)
            except SettingError as error:
                by_cause.setdefault(str(error), explanation_of(error, {"analysis": name}))
        return list(by_cause.values())


def _is_slow(job: Job) -> bool:
    return not job.is_group() and is_netforms(job.rule) and _folder_of(job) in _SLOW_FOLDERS


def _folder_of(job: Job) -> str | None:
    return Path(job.output[0]).parts[1] if job.output else None
