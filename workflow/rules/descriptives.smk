SUMMARY = "results/descriptives/{dataset}/summary.parquet"


rule descriptives:
    input:
        schedule.targets("descriptives"),


rule describe:
    input:
        inputs(SUMMARY),
    output:
        SUMMARY,
        "results/descriptives/{dataset}/turnover.parquet",
    params:
        recipe=recipe(SUMMARY),
    script:
        "../../scripts/describe.py"
