step = build.step("report")


# A named target's files have its name as a suffix.
rule report:
    input:
        step.rerun_if_changed,
        exhibits=build.inputs.exhibits,
        intakes=build.inputs.intakes,
    output:
        "results/report{suffix}.html",
        "results/manifest{suffix}.json",
        "results/tables/numbers{suffix}.tex",
    wildcard_constraints:
        suffix=any_of(build.targets.suffixes),
    localrule: True
    params:
        **step.params,
    shell:
        NETFORM_JOB


step = build.step("pdf")


rule typeset:
    input:
        step.rerun_if_changed,
        exhibits=build.inputs.exhibits,
        intakes=build.inputs.intakes,
    output:
        "results/report{suffix}.pdf",
    wildcard_constraints:
        suffix=any_of(build.targets.suffixes),
    localrule: True
    params:
        **step.params,
    shell:
        NETFORM_JOB


rule pdf:
    input:
        "results/report.pdf",


step = build.step("archive")


rule archive:
    input:
        step.rerun_if_changed,
        reports=build.inputs.archived_reports,
    output:
        "results/replication.zip",
    localrule: True
    params:
        **step.params,
        packing_list=build.packing_list,
    shell:
        NETFORM_JOB


# What the config marks with a `target` is built only when that name is asked for.
for target in build.named_targets():

    rule:
        name:
            target
        input:
            layout.report_files(target),
