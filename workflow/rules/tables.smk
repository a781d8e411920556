DESCRIPTIVES_TABLE = "results/tables/descriptives_{dataset}.tex"
ESTIMATES_TABLE = "results/tables/estimates_{analysis}.tex"
COMPARISON_TABLE = "results/tables/comparison_{table}.tex"
MONTE_CARLO_TABLE = "results/tables/monte_carlo_{experiment}.tex"


rule tables:
    input:
        schedule.targets("tables"),


rule descriptives_table:
    input:
        inputs(DESCRIPTIVES_TABLE),
    output:
        DESCRIPTIVES_TABLE,
    resources:
        **demands(DESCRIPTIVES_TABLE),
    params:
        recipe=recipe(DESCRIPTIVES_TABLE),
    script:
        "../../scripts/descriptives_table.py"


rule estimates_table:
    input:
        inputs(ESTIMATES_TABLE),
    output:
        ESTIMATES_TABLE,
    resources:
        **demands(ESTIMATES_TABLE),
    params:
        recipe=recipe(ESTIMATES_TABLE),
    script:
        "../../scripts/estimates_table.py"


rule comparison_table:
    input:
        inputs(COMPARISON_TABLE),
    output:
        COMPARISON_TABLE,
    resources:
        **demands(COMPARISON_TABLE),
    params:
        recipe=recipe(COMPARISON_TABLE),
    script:
        "../../scripts/comparison_table.py"


rule monte_carlo_table:
    input:
        inputs(MONTE_CARLO_TABLE),
    output:
        MONTE_CARLO_TABLE,
    resources:
        **demands(MONTE_CARLO_TABLE),
    params:
        recipe=recipe(MONTE_CARLO_TABLE),
    script:
        "../../scripts/monte_carlo_table.py"
