EXTRACT = "results/extracts/{analysis}/extract.json"


rule extracts:
    input:
        schedule.targets("extracts"),


for file in sorted({model.extract_file for model in MODELS.values() if model.extract_file}):

    rule:
        name:
            f"extract_{Path(file).stem}"
        input:
            inputs(EXTRACT),
        output:
            EXTRACT,
            f"results/extracts/{{analysis}}/{file}",
        wildcard_constraints:
            analysis=any_of(name for name, each in study.analyses.items() if each.extract_file == file),
        threads: schedule.threads(EXTRACT)
        resources:
            **demands(EXTRACT),
        params:
            recipe=recipe(EXTRACT),
        script:
            "../../scripts/extract.py"
