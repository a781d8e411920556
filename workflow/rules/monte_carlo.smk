CHUNK = "results/monte_carlo/{experiment}/chunks/{chunk}/draws.parquet"
EXPERIMENT = "results/monte_carlo/{experiment}/summary.parquet"


rule monte_carlo:
    input:
        schedule.targets("monte_carlo"),


rule monte_carlo_chunk:
    input:
        inputs(CHUNK),
    output:
        CHUNK,
        "results/monte_carlo/{experiment}/chunks/{chunk}/statistics.parquet",
    resources:
        **demands(CHUNK),
    params:
        recipe=recipe(CHUNK),
    script:
        "../../scripts/monte_carlo_chunk.py"


rule monte_carlo_summary:
    input:
        inputs(EXPERIMENT),
    output:
        expand("results/monte_carlo/{{experiment}}/{file}", file=EXPERIMENT_FILES),
    resources:
        **demands(EXPERIMENT),
    params:
        recipe=recipe(EXPERIMENT),
    script:
        "../../scripts/monte_carlo_summary.py"
