# Each job writes tables/<kind>_<name>.tex, .csv and .docx, and figures/<kind>_<name>.pdf and .png, for all the kinds
# that netform/study/chapters.py gives it. A model with kinds of its own has a rule of its own.


rule tables:
    input:
        build.targets.stage("tables"),


step = build.step("descriptives_table")
for name, chapters in build.table_rules("descriptives").items():

    rule:
        name:
            name
        input:
            step.rerun_if_changed,
            descriptives=layout.files_in("descriptives/{dataset}", layout.DESCRIPTIVE_FILES),
        output:
            chapters[0].files("{dataset}"),
        wildcard_constraints:
            dataset=any_of(chapter.name for chapter in chapters),
        resources:
            **step.resources,
        params:
            **step.params,
        shell:
            NETFORM_JOB


step = build.step("estimates_table")
for name, chapters in build.table_rules("estimates").items():

    rule:
        name:
            name
        input:
            step.rerun_if_changed,
            estimates=build.inputs.estimates,
            illustration=build.inputs.illustration,
            bin_widths=build.inputs.bin_widths,
            by_value=build.inputs.by_value,
            hypotheses=build.inputs.hypotheses,
        output:
            chapters[0].files("{analysis}"),
        wildcard_constraints:
            analysis=any_of(chapter.name for chapter in chapters),
        resources:
            **step.resources,
        params:
            **step.params,
        shell:
            NETFORM_JOB


step = build.step("comparison_table")
for name, chapters in build.table_rules("comparison").items():

    rule:
        name:
            name
        input:
            step.rerun_if_changed,
            estimates=build.inputs.compared_estimates,
        output:
            chapters[0].files("{table}"),
        wildcard_constraints:
            table=any_of(chapter.name for chapter in chapters),
        resources:
            **step.resources,
        params:
            **step.params,
        shell:
            NETFORM_JOB


step = build.step("monte_carlo_table")
for name, chapters in build.table_rules("monte_carlo").items():

    rule:
        name:
            name
        input:
            step.rerun_if_changed,
            experiment=layout.files_in("monte_carlo/{experiment}", layout.EXPERIMENT_FILES),
        output:
            chapters[0].files("{experiment}"),
        wildcard_constraints:
            experiment=any_of(chapter.name for chapter in chapters),
        resources:
            **step.resources,
        params:
            **step.params,
        shell:
            NETFORM_JOB
