"""The packing list of an archive, drawn up from what the running workflow knows."""

import yaml

from netform.pipeline.origin import Origin, Placement
from netform.pipeline.own_rules.code import is_code
from netform.pipeline.own_rules.makers import Makers
from netform.pipeline.own_rules.tracing import CodeTracer, DataTracer, files_at
from netform.pipeline.targets import Targets
from netform.project.archive.packing import Lineage, PackingList
from netform.reading.settings import File
from netform.study.chapters import report_outline
from netform.study.config import Study
from netform.study.layout import spelling, suffix_of


def packing_list(study: Study, placement: Placement, origin: Origin, targets: Targets, makers: Makers) -> PackingList:
    workflow = placement.workflow
    data = DataTracer(study.archive, makers)
    code = CodeTracer(workflow, placement.snakefile, makers)

    # The files, of data or of code, that the user's rules start from.
    inputs = data.sources_of([*study.also_build, *code.inputs_of_plain_rules()])
    lineages = {}
    for part, paths in _paths_by_part(study, makers).items():
        remade = [path for path in paths if data.can_be_remade(path)]
        starts = [file for path in remade for file in data.starting_points(path)]
        ancestors = [file for path in paths for file in data.ancestors(path)]
        inputs.update(starts)
        lineages[part] = Lineage(
            made=[file for path in remade for file in files_at(path)],
            behind=[file for file in starts if not is_code(file)],
            related=[file for file in ancestors if not is_code(file)],
        )
    own_code, mentioned = code.all_code(path for path in inputs if is_code(path))
    config_files = [spelling(path) for path in origin.files or workflow.configfiles]

    return PackingList(
        reports=[report_outline(study, targets.chapters, suffix_of(target)) for target in targets.archived()],
        config_files=config_files,
        config_was_changed=bool(workflow.config_settings.config),
        user_keys=yaml.safe_dump(study.user if placement.is_main else {}, sort_keys=False),
        snakefile=str(placement.snakefile),
        own_snakefile=None if placement.is_main else spelling(workflow.main_snakefile),
        arguments=_arguments(placement),
        lineages=lineages,
        own_code=sorted(own_code),
        other_inputs=sorted(path for path in inputs if not is_code(path)),
        undeclared=sorted(mentioned - inputs - own_code - set(config_files)),
    )


def _paths_by_part(study: Study, makers: Makers) -> dict[str, list[str]]:
    """The files that each dataset and each analysis reads."""
    paths = {}
    for name, dataset in study.datasets.items():
        paths[f"datasets/{name}"] = _paths_of(dataset.files, dataset.waves, makers)
    for name, analysis in study.analyses.items():
        paths[f"analyses/{name}"] = _paths_of(analysis.files(), None, makers)
    return paths


def _paths_of(files: list[File], waves: list[str] | None, makers: Makers) -> list[str]:
    return [path for file in files for path in makers.files_for(file.path, waves)]


def _arguments(placement: Placement) -> list[str]:
    """Those that a replicator must repeat. With netform's own Snakefile, the archive has a config.yaml instead."""
    if placement.is_main:
        return []
    arguments = []
    snakefile = spelling(placement.workflow.main_snakefile)
    if snakefile != "Snakefile":
        arguments += ["--snakefile", snakefile]
    if config_files := placement.workflow.overwrite_configfiles:
        arguments += ["--configfile", *map(spelling, config_files)]
    return arguments
