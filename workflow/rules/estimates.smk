rule extracts:
    input:
        build.inputs.stage("extracts"),


rule estimates:
    input:
        build.inputs.stage("estimates"),


step = build.step("chain")


rule chain:
    input:
        step.rerun_if_changed,
        panel=build.inputs.panel,
    output:
        layout.files_in("chains/{analysis}/{chain}", layout.CHAIN_FILES),
    wildcard_constraints:
        analysis=any_of(build.study.analyses),
        chain="0|[1-9][0-9]*",
    resources:
        **step.resources,
    params:
        **step.params,
    shell:
        NETFORM_JOB


# One job finds a model's stable dyads or tetrads and fits it, since both rest on the same data and settings.
step = build.step("estimate")
for model, kind in MODELS.items():

    rule:
        name:
            f"estimate_{model}"
        input:
            step.rerun_if_changed,
            panel=build.inputs.panel,
            chains=build.inputs.chains,
            raw=build.inputs.analysis_raw,
            downloads=build.inputs.analysis_downloads,
        output:
            layout.files_in("estimates/{analysis}", kind.estimate_files()),
            layout.files_in("extracts/{analysis}", kind.extract_files()),
        wildcard_constraints:
            analysis=any_of(name for name, each in build.study.analyses.items() if each.model == model),
        threads: step.threads
        resources:
            **step.resources,
        params:
            **step.params,
        shell:
            NETFORM_JOB


step = build.step("bin_widths")


rule bin_widths:
    input:
        step.rerun_if_changed,
        raw=build.inputs.dataset_raw,
        downloads=build.inputs.dataset_downloads,
    output:
        layout.files_in("estimates/{analysis}", layout.BIN_WIDTH_FILES),
    wildcard_constraints:
        analysis=any_of(filter(build.study.rebinned, build.study.analyses)),
    resources:
        **step.resources,
    params:
        **step.params,
    shell:
        NETFORM_JOB
