COEFFICIENTS = "results/estimates/{analysis}/coefficients.parquet"
CHAIN = "results/chains/{analysis}/{chain}/chain.json"
BIN_WIDTHS = "results/estimates/{analysis}/bin_widths.parquet"


rule estimates:
    input:
        schedule.targets("estimates"),


rule chain:
    input:
        inputs(CHAIN),
    output:
        CHAIN,
    resources:
        **demands(CHAIN),
    params:
        recipe=recipe(CHAIN),
    script:
        "../../scripts/chain.py"


for model, kind in MODELS.items():

    rule:
        name:
            f"estimate_{model}"
        input:
            inputs(COEFFICIENTS),
        output:
            COEFFICIENTS,
            expand("results/estimates/{{analysis}}/{file}", file=["fit.json", *kind.result_files]),
        wildcard_constraints:
            analysis=any_of(name for name, each in study.analyses.items() if each.model == model),
        threads: schedule.threads(COEFFICIENTS)
        resources:
            **demands(COEFFICIENTS),
        params:
            recipe=recipe(COEFFICIENTS),
        script:
            "../../scripts/estimate.py"


rule bin_widths:
    input:
        inputs(BIN_WIDTHS),
    output:
        BIN_WIDTHS,
        "results/estimates/{analysis}/bin_widths.json",
    resources:
        **demands(BIN_WIDTHS),
    params:
        recipe=recipe(BIN_WIDTHS),
    script:
        "../../scripts/bin_widths.py"
