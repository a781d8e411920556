"""What each result depends on apart from its input files: its part of the config, its code, and the libraries.

A recipe is its rule's parameter, so Snakemake reruns a job whose recipe has changed. It has no date and no path of
the machine, so it survives copying.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from netform import __version__
from netform.base.errors import NetformError
from netform.base.settings import Settings
from netform.base.sources import code_digest
from netform.content.settings import Layout
from netform.examples.catalog import EXAMPLES
from netform.montecarlo.settings import Fitted
from netform.reading.settings import File
from netform.study.chapters import Chapter
from netform.study.config import Study
from netform.study.environment import code_roots, library_versions
from netform.study.layout import suffix_of

# Keys that bear on how results are shown, filed or archived, and never on the numbers.
_PRESENTATION = frozenset(
    {"simulated", "describe", "target", "restricted", "source", "terms_of_use", "codebook", *Layout.model_fields}
)


@dataclass(frozen=True)
class Recipe:
    output: str  # the rule's first, under results/
    settings: Mapping[str, Settings] = field(default_factory=dict)
    ignored_keys: frozenset[str] = frozenset()  # of the settings: they do not bear on this job
    arguments: Mapping[str, Any] = field(default_factory=dict)
    raw_files: Iterable[File] = ()
    modules: Iterable[str] = ()  # those that the script imports by name as it runs


def download_key(file: File) -> str:
    return hashlib.sha256(repr(file.pinned()).encode()).hexdigest()[:12]


class Recipes:
    """A method for each script in scripts/, which takes its rule's wildcards."""

    def __init__(self, study: Study, chapters: list[Chapter]) -> None:
        self._study, self._chapters = study, chapters
        self._chunks = {name: design.chunks() for name, design in study.monte_carlo.items()}
        files = [file for dataset in study.datasets.values() for file in dataset.files]
        files += [file for analysis in study.analyses.values() for file in analysis.files()]
        self.downloads = {download_key(file): file for file in files if file.url}

    def of(self, step: str, wildcards: Mapping[str, str]) -> dict[str, Any]:
        """As it would be read back from JSON, so that it can be compared with a record's."""
        try:
            recipe: Recipe = getattr(self, step)(**wildcards)
        except KeyError:
            raise NetformError(f"the config does not call for {step} {'/'.join(wildcards.values())}.") from None
        settings = {
            name: {
                "class": f"{type(block).__module__}:{type(block).__name__}",
                # As text, because the order of a user's keys can matter and the rest is sorted.
                "values": block.model_dump_json(exclude=set(recipe.ignored_keys), exclude_defaults=True),
            }
            for name, block in recipe.settings.items()
        }
        modules = [*recipe.modules, *(type(block).__module__ for block in recipe.settings.values())]
        content = {
            "step": step,
            "wildcards": dict(wildcards),
            "output": f"results/{recipe.output}",
            "settings": settings,
            "arguments": recipe.arguments,
            "raw_paths": [file.path for file in recipe.raw_files],
            "pins": {path: sha256 for file in recipe.raw_files for path, _, sha256 in file.pinned()},
            "modules": modules,
            "code": code_digest(code_roots(step, modules)),
            "libraries": library_versions(),
        }
        return dict(json.loads(json.dumps(content, sort_keys=True)))

    def download(self, key: str) -> Recipe:
        file = self.downloads[key]
        return Recipe(f"downloads/{key}.json", arguments={"files": file.pinned()})

    def example(self, example: str) -> Recipe:
        seed = self._study.seed if EXAMPLES[example].simulated else 0
        return Recipe(f"examples/{example}/README.txt", arguments={"seed": seed}, modules=[EXAMPLES[example].module])

    def panel(self, dataset: str) -> Recipe:
        settings = self._study.datasets[dataset]
        return Recipe(f"panels/{dataset}/nodes.parquet", {"dataset": settings}, _PRESENTATION, raw_files=settings.files)

    def describe(self, dataset: str) -> Recipe:
        settings = self._study.datasets[dataset].describe
        return Recipe(f"descriptives/{dataset}/summary.parquet", {"describe": settings}, frozenset({"targets"}))

    def _seed_of(self, analysis: str) -> int:
        return self._study.seed if self._study.analyses[analysis].is_random else 0

    def chain(self, analysis: str, chain: str) -> Recipe:
        settings = self._study.analyses[analysis]
        if int(chain) >= settings.chain_count():
            raise KeyError(chain)
        return Recipe(
            f"chains/{analysis}/{chain}/chain.json",
            {"analysis": settings},
            _PRESENTATION | settings.keys_unused_by_chains(),
            {"seed": self._seed_of(analysis)},
            modules=[settings.module],
        )

    def estimate(self, analysis: str) -> Recipe:
        settings = self._study.analyses[analysis]
        return Recipe(
            f"estimates/{analysis}/coefficients.parquet",
            {"analysis": settings},
            _PRESENTATION | {"widths"},
            {"seed": self._seed_of(analysis)},
            settings.files(),
            [settings.module],
        )

    def bin_widths(self, analysis: str) -> Recipe:
        settings = self._study.analyses[analysis]
        dataset = self._study.datasets[str(settings.dataset)]
        return Recipe(
            f"estimates/{analysis}/bin_widths.parquet",
            {"analysis": settings, "dataset": dataset},
            _PRESENTATION,
            raw_files=dataset.files,
            modules=[settings.module],
        )

    def monte_carlo_chunk(self, experiment: str, chunk: str) -> Recipe:
        design, (case, start, stop) = self._study.monte_carlo[experiment], self._chunks[experiment][chunk]
        settings: dict[str, Settings] = {"design": design.by_case()[case]}
        module = design.module
        if isinstance(design, Fitted):
            settings["analysis"] = analysis = self._study.analyses[design.analysis]
            module = str(analysis.calibration)
        return Recipe(
            f"monte_carlo/{experiment}/chunks/{chunk}/draws.parquet",
            settings,
            _PRESENTATION | {"replications", "chunk_size"},
            {"seed": self._study.seed, "name": experiment, "case": case, "start": start, "stop": stop},
            modules=[module],
        )

    def monte_carlo_summary(self, experiment: str) -> Recipe:
        design = self._study.monte_carlo[experiment]
        published = design.design if design.is_as_published() else None
        arguments = {"chunks": list(self._chunks[experiment]), "published": published}
        return Recipe(f"monte_carlo/{experiment}/summary.parquet", arguments=arguments)

    def descriptives_table(self, dataset: str) -> Recipe:
        settings = self._study.datasets[dataset]
        arguments = {
            "title": settings.label or dataset,
            "simulated": self._study.is_simulated(dataset),
            "targets": settings.describe.targets,
        }
        return Recipe(f"tables/descriptives_{dataset}.tex", arguments=arguments)

    def estimates_table(self, analysis: str) -> Recipe:
        settings = self._study.analyses[analysis]
        # Its inputs vary with `rebinned`, and the audit compares only those that the job read last time.
        arguments = {
            "simulated": self._study.is_simulated(settings.dataset),
            "rebinned": self._study.rebinned(analysis),
        }
        return Recipe(
            f"tables/estimates_{analysis}.tex",
            {"analysis": settings},
            arguments=arguments,
            modules=[settings.exhibits] if settings.exhibits else [],
        )

    def comparison_table(self, table: str) -> Recipe:
        columns = []
        for name in dict.fromkeys(self._study.tables[table].analyses):
            analysis = self._study.analyses[name]
            columns.append({"title": analysis.heading, "simulated": self._study.is_simulated(analysis.dataset)})
        layout = self._study.comparison_layout(table)
        return Recipe(f"tables/comparison_{table}.tex", {"layout": layout}, arguments={"columns": columns})

    def monte_carlo_table(self, experiment: str) -> Recipe:
        return Recipe(f"tables/monte_carlo_{experiment}.tex", {"design": self._study.monte_carlo[experiment]})

    def outline(self, suffix: str) -> dict[str, Any]:
        """What goes into the report of one target."""
        chapters = [chapter.outline() for chapter in self._chapters if suffix_of(chapter.target) == suffix]
        if not chapters:
            raise KeyError(suffix)
        return {
            "chapters": chapters,
            "title": self._study.title,
            "seed": self._study.seed,
            "version": __version__,
            "suffix": suffix,
        }

    def report(self, suffix: str) -> Recipe:
        return Recipe(f"report{suffix}.html", arguments=self.outline(suffix))

    def pdf(self, suffix: str) -> Recipe:
        return Recipe(f"report{suffix}.pdf", arguments={"chapters": self.outline(suffix)["chapters"]})

    def archive(self) -> Recipe:
        return Recipe("replication.zip", {"study": self._study}, frozenset({"user"}))
