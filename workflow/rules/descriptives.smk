SUMMARY = "results/descriptives/{dataset}/summary.parquet"


rule descriptives:
    input:
        schedule.targets("descriptives"),


rule describe:
    input:
        inputs(SUMMARY),
    output:
        expand("results/descriptives/{{dataset}}/{file}", file=DESCRIPTIVE_FILES),
    threads: schedule.threads(SUMMARY)
    resources:
        **demands(SUMMARY),
    params:
        recipe=recipe(SUMMARY),
    script:
        "../../scripts/describe.py"
