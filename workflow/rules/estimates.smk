rule extracts:
    input:
        build.targets.stage("extracts"),


rule estimates:
    input:
        build.targets.stage("estimates"),


step = build.step("chain")


rule chain:
    input:
        step.rerun_if_changed,
        panel=build.inputs.panel,
    output:
        layout.files_in("chains/{analysis}/{chain}", layout.CHAIN_FILES),
    wildcard_constraints:
        analysis=any_of(build.study.analyses),
        chain="0|[1-9][0-9]*",  # a whole number with no leading zero
    resources:
        **step.resources,
    params:
        **step.params,
    shell:
        NETFORM_JOB


# One job finds a model's stable dyads or tetrads and fits it, since both rest on the same data and settings.
step = build.step("estimate")
for model, kind in MODELS.items():
    analyses_of_model = [name for name, analysis in build.study.analyses.items() if analysis.model == model]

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
            analysis=any_of(analyses_of_model),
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
        analysis=any_of(name for name in build.study.analyses if build.study.rebinned(name)),
    resources:
        **step.resources,
    params:
        **step.params,
    shell:
        NETFORM_JOB


step = build.step("by_value")


rule by_value:
    input:
        step.rerun_if_changed,
        panel=build.inputs.panel,
        raw=build.inputs.analysis_raw,
        downloads=build.inputs.analysis_downloads,
    output:
        layout.files_in("estimates/{analysis}", layout.BY_VALUE_FILES),
    wildcard_constraints:
        analysis=any_of(name for name, analysis in build.study.analyses.items() if analysis.is_fitted_by_value),
    threads: step.threads
    resources:
        **step.resources,
    params:
        **step.params,
    shell:
        NETFORM_JOB


# A job of its own, so that a new hypothesis refits nothing.
step = build.step("hypotheses")


rule hypotheses:
    input:
        step.rerun_if_changed,
        estimates=build.inputs.estimates,
    output:
        layout.files_in("estimates/{analysis}", layout.HYPOTHESIS_FILES),
    wildcard_constraints:
        analysis=any_of(name for name, analysis in build.study.analyses.items() if analysis.has_hypotheses),
    resources:
        **step.resources,
    params:
        **step.params,
    shell:
        NETFORM_JOB
