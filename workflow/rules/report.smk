REPORT = "results/report{suffix}.html"
ARCHIVE = "results/replication.zip"
PDF = "results/report{suffix}.pdf"


rule report:
    input:
        inputs(REPORT),
    output:
        REPORT,
        "results/manifest{suffix}.json",
        "results/tables/numbers{suffix}.tex",
    localrule: True
    params:
        recipe=recipe(REPORT),
    script:
        "../../scripts/report.py"


rule typeset:
    input:
        inputs(PDF),
    output:
        PDF,
    localrule: True
    params:
        recipe=recipe(PDF),
    script:
        "../../scripts/pdf.py"


rule pdf:
    input:
        "results/report.pdf",


rule archive:
    input:
        inputs(ARCHIVE),
    output:
        ARCHIVE,
    localrule: True
    params:
        recipe=recipe(ARCHIVE),
    script:
        "../../scripts/archive.py"


# What the config marks with a `target` is built only when that name is asked for.
for target in filter(None, schedule.plan.goals):
    if workflow.is_rule(target):
        sys.exit(f"netform: the target {target!r} is already the name of a rule. Choose another.")

    rule:
        name:
            target
        input:
            schedule.goal(target),
