"""Every job that a study calls for."""

import contextlib
import hashlib
from collections import defaultdict
from pathlib import Path
from typing import Any

from netform import __version__
from netform.errors import NetformError
from netform.examples.catalog import EXAMPLES
from netform.models.base import Analysis, Design
from netform.montecarlo.settings import Fitted
from netform.pipeline.config import Study
from netform.pipeline.recipes import Job, raw_digest
from netform.pipeline.state import RESULTS
from netform.reading.paths import matching_files
from netform.reading.settings import Dataset, File
from netform.reporting.settings import Comparison, Layout

PANEL_FILES = (
    *(f"{name}.parquet" for name in ("nodes", "edges", "dyads", "roster", "unobserved", "waves", "edge_numbers")),
    *("panel.json", "intake.json"),
)
DESCRIPTIVE_FILES = tuple(
    f"{name}.parquet"
    for name in (
        "summary",
        "turnover",
        "degrees",
        "components",
        "distances",
        "triads",
        "tetrads",
        "attributes",
        "pairs",
        "mixing",
        "centrality",
    )
)
EXPERIMENT_FILES = ("summary.parquet", "statistics.parquet", "draws.parquet", "replication.parquet")
_SECTIONS = {"descriptives": "datasets", "estimates": "analyses", "comparison": "tables", "monte_carlo": "monte_carlo"}
# Keys that bear on how results are shown, filed or archived, and never on the numbers.
_PRESENTATION = frozenset(
    {"simulated", "describe", "target", "restricted", "source", "terms_of_use", "codebook", *Layout.model_fields}
)


class Plan:
    """A target of None is the default build."""

    def __init__(self, study: Study, scripts: Path, config_files: list[Path]) -> None:
        self.study, self._scripts = study, scripts
        self.jobs: dict[Path, Job] = {}
        self.goals: dict[str | None, Job] = {}  # each target's last job
        self._panels: dict[str, Job] = {}
        self._estimates: dict[str, Job] = {}
        self._simulated: set[str | None] = set()
        self._chapters: dict[str | None, list[tuple[dict[str, str], Job]]] = defaultdict(list)
        self._quoted: dict[str | None, dict[str, Job]] = defaultdict(dict)
        for name, dataset in study.datasets.items():
            self._add_dataset(name, dataset)
        for name, analysis in study.analyses.items():
            self._add_analysis(name, analysis)
        for name, comparison in study.tables.items():
            self._add_comparison(name, comparison)
        for name, design in study.monte_carlo.items():
            self._add_monte_carlo(name, design)
        for target in self._chapters:
            self._add_report(target)
        self._add_archive(config_files)

    def _add(self, script: str, folder: str, files: tuple[str, ...], **parts: Any) -> Job:
        outputs = [RESULTS / folder / file for file in files]
        return self.jobs.setdefault(outputs[0], Job(self._scripts / f"{script}.py", outputs, **parts))

    def _add_chapter(
        self, target: str | None, kind: str, name: str, chapter: dict[str, str], arguments: dict[str, Any], **parts: Any
    ) -> None:
        """The job that makes one dataset's, analysis's or experiment's tables and figures."""
        job = self._add(
            f"{kind}_table", "tables", (f"{kind}_{name}.tex",), arguments={"name": name, **arguments}, **parts
        )
        self._chapters[target].append(
            (
                chapter
                | {
                    "index": f"tables/.index/{kind}_{name}.json",
                    "key": f"{_SECTIONS[kind]}/{name}",
                    "rule": f"{kind}_table",
                },
                job,
            )
        )

    def _raw_inputs(self, files: list[File]) -> dict[str, Any]:
        """A job's raw files, and the jobs that write or fetch those that are not there."""
        paths, makers, lacking = [], {}, {}
        for file in files:
            if example := self._example(file.path):
                makers[example.outputs[0].parent.name] = example
                continue
            for name, url, digest in file.pinned():
                if not (path := Path(name).expanduser()).exists() and url:
                    lacking[path] = name, url, digest
                elif not path.is_file() or raw_digest(path) != digest:
                    raise NetformError(
                        f"{name}: missing, or its SHA-256 is not the config's. Replace the file, or change `sha256`."
                    )
            with contextlib.suppress(*[NetformError] * bool(file.pinned())):
                paths += [match.path for match in matching_files(file.path)]
        fetches = list(lacking.values())
        key = hashlib.sha256(repr(fetches).encode()).hexdigest()[:12]
        after = (
            [self._add("download", "downloads", (f"{key}.json",), arguments={"files": fetches}, always=True)]
            if lacking
            else []
        )
        return {
            "raw_files": [*paths, *lacking],
            "pins": {path: each[2] for path, each in lacking.items()},
            "needs": makers,
            "after": after,
        }

    def _example(self, path: str) -> Job | None:
        """The job that writes a file under results/examples. No other raw file may lie in results/."""
        resolved, results = Path(path).expanduser().resolve(), RESULTS.resolve()
        if not resolved.is_relative_to(results):
            return None
        *folders, file = resolved.relative_to(results).parts or ("",)
        name = folders[1] if len(folders) == 2 and folders[0] == "examples" else ""
        if name not in EXAMPLES or file not in EXAMPLES[name].files:
            raise NetformError(
                f"{path}: results/ is rewritten by the workflow. Keep raw files elsewhere, as in data/raw/."
            )
        example, files = EXAMPLES[name], ("README.txt", *EXAMPLES[name].files)
        arguments = {"name": name, "seed": self.study.seed if example.simulated else 0}
        return self._add("example", f"examples/{name}", files, arguments=arguments, modules=[example.module])

    def _add_dataset(self, name: str, dataset: Dataset) -> None:
        raw = self._raw_inputs(dataset.files)
        self._panels[name] = panel = self._add(
            "panel", f"panels/{name}", PANEL_FILES, settings={"dataset": dataset}, ignored_keys=_PRESENTATION, **raw
        )
        self._quoted[dataset.target][f"dataset/{name}"] = summary = self._add(
            "describe",
            f"descriptives/{name}",
            DESCRIPTIVE_FILES,
            settings={"describe": dataset.describe},
            ignored_keys=frozenset({"targets"}),
            needs={"panel": panel},
        )
        if simulated := dataset.simulated or any(EXAMPLES[each].simulated for each in raw["needs"]):
            self._simulated.add(name)
        chapter = {
            "part": "Datasets",
            "title": dataset.label or name,
            "subtitle": "simulated" * simulated,
            "intake": f"panels/{name}/intake.json",
        }
        arguments = {"title": dataset.label or name, "simulated": simulated, "targets": dataset.describe.targets}
        self._add_chapter(dataset.target, "descriptives", name, chapter, arguments, needs={"descriptives": summary})

    def _add_analysis(self, name: str, analysis: Analysis) -> None:
        needs = {"panel": self._panels[analysis.dataset]} if analysis.dataset else {}
        arguments: dict[str, Any] = {"name": name, "seed": self.study.seed if analysis.is_random else 0}

        def add(script: str, folder: str, files: tuple[str, ...], **parts: Any) -> Job:
            shared = {
                "settings": {"analysis": analysis},
                "ignored_keys": _PRESENTATION | {"widths"},
                "needs": needs,
                "arguments": arguments,
            }
            return self._add(script, folder, files, modules=[analysis.module], **shared | parts)

        shown = {}
        if analysis.dataset and analysis.rebinned(dataset := self.study.datasets[analysis.dataset]):
            settings, widths = {"analysis": analysis, "dataset": dataset}, ("bin_widths.parquet", "bin_widths.json")
            shown["bin_widths"] = add(
                "bin_widths", f"estimates/{name}", widths, settings=settings, ignored_keys=_PRESENTATION
            )
        if analysis.extract_file:
            needs = needs | {"extract": add("extract", f"extracts/{name}", ("extract.json", analysis.extract_file))}
        unused = _PRESENTATION | analysis.keys_unused_by_chains()
        chains = {
            f"chain_{number}": add(
                "chain",
                f"chains/{name}/{number}",
                ("chain.json",),
                arguments=arguments | {"chain": number},
                ignored_keys=unused,
            )
            for number in range(analysis.chain_count())
        }
        raw = self._raw_inputs(analysis.files())
        target, files = self.study.target_of(name), ("coefficients.parquet", "fit.json", *analysis.result_files)
        self._estimates[name] = self._quoted[target][f"analysis/{name}"] = shown["estimates"] = add(
            "estimate",
            f"estimates/{name}",
            files,
            **raw | {"needs": needs | chains | raw["needs"]},
            arguments=arguments | {"chains": len(chains)},
        )
        subtitle = analysis.heading + (f", on {analysis.dataset}" if analysis.dataset else "")
        self._add_chapter(
            target,
            "estimates",
            name,
            {"part": "Analyses", "title": name, "subtitle": subtitle},
            {
                "simulated": analysis.dataset in self._simulated,
                "uses": [path.name for job in shown.values() for path in job.outputs],
            },
            settings={"analysis": analysis},
            needs=needs | shown,
            modules=[analysis.exhibits] if analysis.exhibits else [],
        )

    def _add_comparison(self, name: str, comparison: Comparison) -> None:
        analyses = {each: self.study.analyses[each] for each in comparison.analyses}
        columns = [
            {"name": each, "title": analysis.heading, "simulated": analysis.dataset in self._simulated}
            for each, analysis in analyses.items()
        ]
        labels = {
            term: label for analysis in analyses.values() for term, label in analysis.labels.items()
        } | comparison.labels
        self._add_chapter(
            next(filter(None, map(self.study.target_of, analyses)), None),
            "comparison",
            name,
            {"part": "Comparisons", "title": name, "subtitle": comparison.label or ""},
            {"columns": columns},
            settings={"layout": comparison.model_copy(update={"labels": labels})},
            needs={each: self._estimates[each] for each in analyses},
        )

    def _add_monte_carlo(self, name: str, design: Design) -> None:
        needs, settings, modules, target = {}, {}, [design.module], design.target
        if isinstance(design, Fitted):
            analysis, estimates = self.study.analyses[design.analysis], self._estimates[design.analysis]
            needs, settings = {"panel": estimates.needs["panel"], "estimates": estimates}, {"analysis": analysis}
            modules, target = [str(analysis.calibration)], target or self.study.target_of(design.analysis)
        chunks = {}
        for case, own in design.by_case().items():
            for start in range(0, design.replications, design.chunk_size):
                stop = min(start + design.chunk_size, design.replications)
                chunks[f"{case}_{start}-{stop - 1}"] = self._add(
                    "monte_carlo_chunk",
                    f"monte_carlo/{name}/chunks/{case}_{start}-{stop - 1}",
                    ("draws.parquet", "statistics.parquet"),
                    settings={"design": own, **settings},
                    ignored_keys=_PRESENTATION | {"replications", "chunk_size"},
                    arguments={"seed": self.study.seed, "name": name, "case": case, "start": start, "stop": stop},
                    needs=needs,
                    modules=modules,
                )
        arguments = {"chunks": list(chunks), "published": design.design if design.is_as_published() else None}
        summary = self._add(
            "monte_carlo_summary", f"monte_carlo/{name}", EXPERIMENT_FILES, needs=chunks, arguments=arguments
        )
        self._quoted[target][f"monte_carlo/{name}"] = summary
        chapter = {"part": "Monte Carlo", "title": name, "subtitle": design.heading}
        self._add_chapter(
            target, "monte_carlo", name, chapter, {}, settings={"design": design}, needs={"monte_carlo": summary}
        )

    def _add_report(self, target: str | None) -> None:
        suffix, (chapters, jobs) = f"_{target}" if target else "", zip(*self._chapters[target], strict=True)
        shown = {str(job.outputs[0]): job for job in jobs}
        arguments = {
            "chapters": chapters,
            "title": self.study.title,
            "seed": self.study.seed,
            "version": __version__,
            "suffix": suffix,
        }
        self._add("pdf", "", (f"report{suffix}.pdf",), needs=shown, arguments={"chapters": chapters})
        earlier = [job.outputs[0].as_posix() for job in self.upstream(jobs)]
        files = (f"report{suffix}.html", f"manifest{suffix}.json", f"tables/numbers{suffix}.tex")
        arguments |= {"quoted": list(self._quoted[target]), "jobs": earlier}
        self.goals[target] = self._add("report", "", files, needs=shown | self._quoted[target], arguments=arguments)

    def _add_archive(self, config_files: list[Path]) -> None:
        """Of the default build, and of each other target that has been built."""
        reports = {str(target): job for target, job in self.goals.items() if target is None or job.outputs[0].exists()}
        arguments = {
            "reports": [job.arguments for job in reports.values()],
            "config_files": list(map(str, config_files)),
        }
        self._add(
            "archive",
            "",
            ("replication.zip",),
            settings={"study": self.study},
            needs=reports,
            arguments=arguments,
            always=True,
        )

    def upstream(self, jobs: Any) -> list[Job]:
        """These jobs and all that they need, in the plan's order."""
        found, waiting = set(), list(jobs)
        while waiting:
            if (job := waiting.pop()) not in found:
                found.add(job)
                waiting += job.needs.values()
        return [job for job in self.jobs.values() if job in found]
