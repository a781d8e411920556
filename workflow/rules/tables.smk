DESCRIPTIVES_TABLE = "results/tables/descriptives_{dataset}.tex"
ESTIMATES_TABLE = "results/tables/estimates_{analysis}.tex"
MONTE_CARLO_TABLE = "results/tables/monte_carlo_{experiment}.tex"


rule tables:
    input:
        schedule.targets("tables"),


rule descriptives_table:
    input:
        inputs(DESCRIPTIVES_TABLE),
    output:
        DESCRIPTIVES_TABLE,
    params:
        recipe=recipe(DESCRIPTIVES_TABLE),
    script:
        "../../scripts/descriptives_table.py"


rule estimates_table:
    input:
        inputs(ESTIMATES_TABLE),
    output:
        ESTIMATES_TABLE,
    params:
        recipe=recipe(ESTIMATES_TABLE),
    script:
        "../../scripts/estimates_table.py"


rule monte_carlo_table:
    input:
        inputs(MONTE_CARLO_TABLE),
    output:
        MONTE_CARLO_TABLE,
    params:
        recipe=recipe(MONTE_CARLO_TABLE),
    script:
        "../../scripts/monte_carlo_table.py"
