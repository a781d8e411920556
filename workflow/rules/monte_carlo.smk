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
    params:
        recipe=recipe(CHUNK),
    script:
        "../../scripts/monte_carlo_chunk.py"


rule monte_carlo_summary:
    input:
        inputs(EXPERIMENT),
    output:
        EXPERIMENT,
        "results/monte_carlo/{experiment}/statistics.parquet",
        "results/monte_carlo/{experiment}/draws.parquet",
    params:
        recipe=recipe(EXPERIMENT),
    script:
        "../../scripts/monte_carlo_summary.py"
