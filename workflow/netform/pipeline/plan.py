"""Every job that a study calls for."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from netform.errors import NetformError
from netform.examples.catalog import EXAMPLES
from netform.models.base import Analysis, Design
from netform.pipeline.config import Study
from netform.pipeline.recipes import Job
from netform.pipeline.state import RESULTS
from netform.reading.paths import matching_files
from netform.reading.settings import Dataset
from netform.reporting.settings import Layout

PANEL_FILES = (
    *("nodes.parquet", "edges.parquet", "dyads.parquet", "roster.parquet"),
    *("unobserved.parquet", "waves.parquet", "edge_numbers.parquet", "panel.json", "intake.json"),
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
_PRESENTATION = frozenset({"simulated", "describe", *Layout.model_fields})


class Plan:
    def __init__(self, study: Study, scripts: Path) -> None:
        self.study, self._scripts = study, scripts
        self.jobs: dict[Path, Job] = {}
        self.panels: dict[str, Job] = {}
        self.estimates: dict[str, Job] = {}
        for name, dataset in study.datasets.items():
            self._add_dataset(name, dataset)
        for name, analysis in study.analyses.items():
            self._add_analysis(name, analysis)
        for name, design in study.monte_carlo.items():
            self._add_monte_carlo(name, design)

    def _add(self, script: str, folder: str, files: tuple[str, ...], **parts: Any) -> Job:
        outputs = [RESULTS / folder / file for file in files]
        return self.jobs.setdefault(outputs[0], Job(self._scripts / f"{script}.py", outputs, **parts))

    def _add_dataset(self, name: str, dataset: Dataset) -> None:
        raw_files, examples = [], {}
        for file in dataset.files:
            if example := self._example(file.path):
                examples[example.outputs[0].parent.name] = example
            else:
                raw_files += [match.path for match in matching_files(file.path)]
        self.panels[name] = panel = self._add(
            "panel",
            f"panels/{name}",
            PANEL_FILES,
            settings={"dataset": dataset},
            ignored_keys=_PRESENTATION,
            needs=examples,
            raw_files=raw_files,
        )
        summary = self._add(
            "describe",
            f"descriptives/{name}",
            DESCRIPTIVE_FILES,
            settings={"describe": dataset.describe},
            ignored_keys=frozenset({"targets"}),
            needs={"panel": panel},
        )
        simulated = dataset.simulated or any(EXAMPLES[example].simulated for example in examples)
        self._add(
            "descriptives_table",
            "tables",
            (f"descriptives_{name}.tex",),
            arguments={
                "name": name,
                "title": dataset.label or name,
                "simulated": simulated,
                "targets": dataset.describe.targets,
            },
            needs={"descriptives": summary},
        )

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

    def is_simulated(self, dataset: str | None) -> bool:
        return dataset is not None and bool(
            self.jobs[RESULTS / f"tables/descriptives_{dataset}.tex"].arguments["simulated"]
        )

    def _add_analysis(self, name: str, analysis: Analysis) -> None:
        needs = {"panel": self.panels[analysis.dataset]} if analysis.dataset else {}
        shared: dict[str, Any] = {
            "settings": {"analysis": analysis},
            "ignored_keys": _PRESENTATION | {"widths"},
            "modules": [analysis.module],
        }
        arguments = {"name": name, "seed": self.study.seed if analysis.is_random else 0}
        if analysis.extract_file:
            stored = ("extract.json", analysis.extract_file)
            extract = self._add("extract", f"extracts/{name}", stored, needs=needs, arguments=arguments, **shared)
            needs = needs | {"extract": extract}
        unused = {"ignored_keys": shared["ignored_keys"] | analysis.keys_unused_by_chains()}
        chains = {
            f"chain_{number}": self._add(
                "chain",
                f"chains/{name}/{number}",
                ("chain.json",),
                needs=needs,
                arguments=arguments | {"chain": number},
                **shared | unused,
            )
            for number in range(analysis.chain_count())
        }
        files = ("coefficients.parquet", "fit.json", *analysis.result_files)
        self.estimates[name] = self._add(
            "estimate",
            f"estimates/{name}",
            files,
            raw_files=[match.path for path in analysis.raw_paths() for match in matching_files(path)],
            needs=needs | chains,
            arguments=arguments | {"chains": len(chains)},
            **shared,
        )
        shown = needs | {"estimates": self.estimates[name]}
        if analysis.dataset and analysis.rebinned(dataset := self.study.datasets[analysis.dataset]):
            shown["bin_widths"] = self._add(
                "bin_widths",
                f"estimates/{name}",
                ("bin_widths.parquet", "bin_widths.json"),
                **shared | {"settings": {"analysis": analysis, "dataset": dataset}, "ignored_keys": _PRESENTATION},
                needs={"panel": needs["panel"]},
            )
        self._add(
            "estimates_table",
            "tables",
            (f"estimates_{name}.tex",),
            settings={"analysis": analysis},
            arguments={
                "name": name,
                "simulated": self.is_simulated(analysis.dataset),
                "uses": [path.name for job in shown.values() for path in job.outputs],
            },
            needs=shown,
            modules=filter(None, [analysis.exhibits]),
        )

    def _add_monte_carlo(self, name: str, design: Design) -> None:
        chunks = {
            f"{case}_{start}-{stop - 1}": self._add(
                "monte_carlo_chunk",
                f"monte_carlo/{name}/chunks/{case}_{start}-{stop - 1}",
                ("draws.parquet", "statistics.parquet"),
                settings={"design": settings},
                ignored_keys=_PRESENTATION | {"replications", "chunk_size"},
                arguments={"seed": self.study.seed, "name": name, "case": case, "start": start, "stop": stop},
                modules=[design.module],
            )
            for case, settings in design.by_case().items()
            for start, stop in _ranges(design.replications, design.chunk_size)
        }
        files = ("summary.parquet", "statistics.parquet", "draws.parquet")
        summary = self._add(
            "monte_carlo_summary", f"monte_carlo/{name}", files, needs=chunks, arguments={"chunks": list(chunks)}
        )
        self._add(
            "monte_carlo_table",
            "tables",
            (f"monte_carlo_{name}.tex",),
            settings={"design": design},
            arguments={"name": name},
            needs={"monte_carlo": summary},
        )


def _ranges(total: int, size: int) -> Iterator[tuple[int, int]]:
    return ((start, min(start + size, total)) for start in range(0, total, size))
