rule panels:
    input:
        build.targets.stage("panels"),


step = build.step("download")


# The raw file itself is not the rule's output, since Snakemake deletes outputs before it remakes them.
rule download:
    input:
        step.rerun_if_changed,
    output:
        "results/downloads/{key}.json",
    wildcard_constraints:
        key=any_of(build.recipes.downloads),
    localrule: True
    params:
        **step.params,
    shell:
        NETFORM_JOB


step = build.step("example")
for name, example in EXAMPLES.items():

    rule:
        name:
            f"example_{name}"
        input:
            step.rerun_if_changed,
        output:
            layout.files_in("examples/{example}", ["README.txt", *example.files]),
        wildcard_constraints:
            example=name,
        resources:
            **step.resources,
        params:
            **step.params,
        shell:
            NETFORM_JOB


step = build.step("panel")


rule panel:
    input:
        step.rerun_if_changed,
        raw=build.inputs.dataset_raw,
        downloads=build.inputs.dataset_downloads,
    output:
        layout.files_in("panels/{dataset}", layout.PANEL_FILES),
    wildcard_constraints:
        dataset=any_of(build.study.datasets),
    resources:
        **step.resources,
    params:
        **step.params,
    shell:
        NETFORM_JOB
