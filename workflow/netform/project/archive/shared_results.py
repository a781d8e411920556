"""The results that go into an archive: all the tables and figures of open data, and the safe ones of the rest."""

from dataclasses import dataclass, replace

from netform.base.storage import Content, Folder, encoded
from netform.content.concerns import Kind
from netform.content.exhibit import Exhibit, data_notes
from netform.content.outline import Outline
from netform.jobs.manifest import Manifest
from netform.models.exhibits.main_tables import analysis_exhibit, comparison_exhibit
from netform.montecarlo.settings import Fitted
from netform.project.archive.raw_data import RawData
from netform.project.archive.restricted import disclosure
from netform.project.archive.shared_estimates import SharedEstimates, shared_estimates
from netform.rendering.chapters import Chapter, gather, numbers_to_quote
from netform.rendering.files import rendered
from netform.rendering.index import Entry
from netform.rendering.macros import number_macros
from netform.rendering.page import to_page
from netform.rendering.report import Report
from netform.study.config import Study
from netform.study.layout import RESULTS

_RESULTS = Folder(RESULTS)


@dataclass(frozen=True)
class Listed:
    """A row of the README's list of tables and figures."""

    file: str
    caption: str
    key: str
    script: str


class SharedResults:
    """Goes through a report chapter by chapter, and collects the files of what may be shared."""

    def __init__(self, study: Study, raw: RawData, restricted: set[str]) -> None:
        self._study = study
        self._raw = raw
        self._restricted = restricted
        self.files: dict[str, bytes] = {}  # by their paths in the archive
        self.listed: list[Listed] = []
        self.withheld: list[str] = []  # the names of exhibits
        self.manifests: list[Manifest] = []  # one for each report

    def add_report(self, outline: Outline) -> None:
        """Its page, numbers and manifest are made anew, from what is shared alone."""
        chapters = []
        for whole in gather(outline.chapters, _RESULTS):
            shared = self._shared_part_of(whole)
            self._add_exhibits(shared)
            self._note_withheld(whole, shared)
            chapters.append(shared)

        self._put(f"tables/numbers{outline.suffix}.tex", number_macros(numbers_to_quote(chapters)))
        # It does not say what moved, which no rebuild could know.
        report = Report(replace(outline, restricted=False), [each for each in chapters if each.exhibits], changes=None)
        self._put(f"report{outline.suffix}.html", to_page(report, self._as_shared))
        manifest = self._shared_manifest(_RESULTS.json(f"manifest{outline.suffix}.json", Manifest))
        self._put(f"manifest{outline.suffix}.json", manifest)
        self.manifests.append(manifest)

    def _shared_part_of(self, chapter: Chapter) -> Chapter:
        """Also adds the files of numbers behind it."""
        section, name = chapter.outline.section, chapter.outline.name
        if section == "datasets" and chapter.outline.key in self._restricted:
            return self._restricted_dataset(chapter, name)
        if section == "datasets":
            return self._open_dataset(chapter, name)
        if section == "analyses":
            return self._analysis(chapter, name)
        if section == "tables":
            return self._comparison(chapter, name)
        return self._experiment(chapter, name)

    def _open_dataset(self, chapter: Chapter, name: str) -> Chapter:
        self._copy(f"descriptives/{name}/summary.parquet")
        return replace(
            chapter,
            warnings=list(map(self._raw.portable, chapter.warnings)),
            guesses=list(map(self._raw.portable, chapter.guesses)),
            understood=list(map(self._raw.portable, chapter.understood)),
        )

    def _restricted_dataset(self, chapter: Chapter, name: str) -> Chapter:
        minimum = self._study.archive.minimum_agents
        summary_file = f"descriptives/{name}/summary.parquet"
        summary = _RESULTS.frame(summary_file)
        waves_are_large = disclosure.agents_by_wave(summary).min() >= minimum
        has_groups = list(summary["group"].unique()) != ["all"]
        chapter = replace(chapter, warnings=[], guesses=[], understood=[])  # these quote ids, and count small groups

        if waves_are_large and not has_groups:
            self._copy(summary_file)
            kinds = disclosure.POOLED_KINDS | {"descriptives"}
            return replace(chapter, exhibits=[exhibit for exhibit in chapter.exhibits if exhibit.kind in kinds])

        exhibits = []
        if totals := disclosure.totals_exhibit(summary, minimum, data_notes(self._study.is_simulated(name))):
            exhibits.append(self._typeset(totals, name))
        if waves_are_large:
            exhibits += [exhibit for exhibit in chapter.exhibits if exhibit.kind in disclosure.POOLED_KINDS]
        return replace(chapter, exhibits=exhibits)

    def _analysis(self, chapter: Chapter, name: str) -> Chapter:
        estimates = self._estimates(name)
        if estimates is None:
            return replace(chapter, exhibits=[])
        self._put(f"estimates/{name}/coefficients.parquet", estimates.coefficients)
        self._put(f"estimates/{name}/covariance.parquet", estimates.covariance)
        self._put(f"estimates/{name}/fit.json", estimates.fit)

        column = estimates.column
        analysis = self._study.analyses[name]
        is_restricted = chapter.outline.key in self._restricted
        if column.hypotheses:
            self._copy(f"estimates/{name}/hypotheses.parquet")
        if analysis.is_fitted_by_value and not is_restricted:
            self._copy(f"estimates/{name}/by.parquet")
        if not is_restricted:
            for file in analysis.check_files:
                self._copy(f"estimates/{name}/{file}")
        main = self._typeset(analysis_exhibit(name, column, analysis), name)
        further = chapter.exhibits[1:]
        if not estimates.has_every_term:
            further = []
        elif is_restricted:
            further = [exhibit for exhibit in further if disclosure.holds_only_estimates(exhibit)]
        return replace(chapter, exhibits=[main, *further])

    def _comparison(self, chapter: Chapter, name: str) -> Chapter:
        columns = {}
        has_every_term = True
        for analysis in self._study.compared_in(name):
            estimates = self._estimates(analysis)
            if estimates is None:
                return replace(chapter, exhibits=[])
            columns[analysis] = estimates.column
            has_every_term = has_every_term and estimates.has_every_term
        exhibit = comparison_exhibit(columns, self._study.comparison_layout(name))
        plot = chapter.exhibits[1:] if has_every_term else []
        return replace(chapter, exhibits=[self._typeset(exhibit, name), *plot])

    def _experiment(self, chapter: Chapter, name: str) -> Chapter:
        """One that is calibrated to a fit has that fit's terms and estimates as its truth."""
        design = self._study.monte_carlo[name]
        if isinstance(design, Fitted):
            truth = self._estimates(design.analysis)
            if truth is None or not truth.has_every_term:
                return replace(chapter, exhibits=[])
        self._copy(f"monte_carlo/{name}/summary.parquet")
        return chapter

    def _estimates(self, name: str) -> SharedEstimates | None:
        return shared_estimates(self._study, name, self._raw, is_restricted=f"analyses/{name}" in self._restricted)

    def _add_exhibits(self, chapter: Chapter) -> None:
        for exhibit in chapter.exhibits:
            file = exhibit.files[0]
            for each in exhibit.files if exhibit.table else [file]:
                self._copy(each)
            self.listed.append(Listed(f"results/{file}", exhibit.caption, chapter.outline.key, chapter.outline.script))

    def _note_withheld(self, whole: Chapter, shared: Chapter) -> None:
        """A figure whose table has its name, and is shared, goes by its file."""
        kept_names = {exhibit.name for exhibit in shared.exhibits}
        kept_files = {exhibit.files[0] for exhibit in shared.exhibits}
        withheld = [exhibit for exhibit in whole.exhibits if exhibit.files[0] not in kept_files]
        self.withheld += dict.fromkeys(each.files[0] if each.name in kept_names else each.name for each in withheld)

    def _shared_manifest(self, manifest: Manifest) -> Manifest:
        raw_files = {self._raw.portable(path): digest for path, digest in manifest.raw_files.items()}
        if not self._restricted:
            return replace(manifest, raw_files=raw_files)
        # The hash of a small file gives away its content, so only those of shared files are kept.
        open_files = self._raw.open_files(self._restricted)
        raw_files = {path: digest for path, digest in raw_files.items() if path in open_files}
        jobs = []
        for job in manifest.jobs:
            files = {name: digest for name, digest in job.files.items() if self._is_shared_as_built(name)}
            jobs.append(replace(job, files=files))
        return replace(manifest, raw_files=raw_files, jobs=jobs)

    def _typeset(self, exhibit: Exhibit, chapter_name: str) -> Entry:
        """A table made for the archive. Its files take the place of any of the same name."""
        entry, files = rendered(exhibit, chapter_name)
        # Advice on its layout is for the author, and would take a term that is withheld for a misspelt one.
        entry = replace(entry, concerns=[concern for concern in entry.concerns if concern.kind != Kind.LAYOUT])
        for file, content in files.items():
            self._put(f"tables/{file}", content)
        return entry

    def _put(self, name: str, content: Content) -> None:
        """Here and below, a name is a path from results/."""
        self.files[f"results/{name}"] = encoded(content)

    def _copy(self, name: str) -> None:
        """The file as it was built, unless the archive has a version of its own."""
        if f"results/{name}" not in self.files:
            self._put(name, (RESULTS / name).read_bytes())

    def _as_shared(self, name: str) -> bytes:
        """For the page, which holds copies of the files. Of a figure, only its PDF has been added."""
        return _RESULTS.read(name) if name.endswith(".png") else self.files[f"results/{name}"]

    def _is_shared_as_built(self, name: str) -> bool:
        shared = self.files.get(f"results/{name}")
        return shared is not None and shared == (RESULTS / name).read_bytes()
