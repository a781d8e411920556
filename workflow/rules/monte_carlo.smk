rule monte_carlo:
    input:
        build.targets.stage("monte_carlo"),


step = build.step("monte_carlo_chunk")


# Only an experiment that is calibrated to a fit reads anything.
rule monte_carlo_chunk:
    input:
        step.rerun_if_changed,
        panel=build.inputs.panel,
        estimates=build.inputs.estimates,
    output:
        layout.files_in("monte_carlo/{experiment}/chunks/{chunk}", layout.CHUNK_FILES),
    wildcard_constraints:
        experiment=any_of(build.study.monte_carlo),
    resources:
        **step.resources,
    params:
        **step.params,
    shell:
        NETFORM_JOB


step = build.step("monte_carlo_summary")


rule monte_carlo_summary:
    input:
        step.rerun_if_changed,
        chunks=build.inputs.chunks,
    output:
        layout.files_in("monte_carlo/{experiment}", layout.EXPERIMENT_FILES),
    wildcard_constraints:
        experiment=any_of(build.study.monte_carlo),
    resources:
        **step.resources,
    params:
        **step.params,
    shell:
        NETFORM_JOB
