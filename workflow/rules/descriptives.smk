rule descriptives:
    input:
        build.targets.stage("descriptives"),


step = build.step("describe")


rule describe:
    input:
        step.rerun_if_changed,
        panel=layout.files_in("panels/{dataset}", layout.PANEL_FILES),
    output:
        layout.files_in("descriptives/{dataset}", layout.DESCRIPTIVE_FILES),
    wildcard_constraints:
        dataset=any_of(build.study.datasets),
    threads: step.threads
    resources:
        **step.resources,
    params:
        **step.params,
    shell:
        NETFORM_JOB
