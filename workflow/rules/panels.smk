PANEL = "results/panels/{dataset}/nodes.parquet"


rule panels:
    input:
        schedule.targets("panels"),


for name, example in EXAMPLES.items():

    rule:
        name:
            f"example_{name}"
        input:
            inputs(f"results/examples/{name}/README.txt"),
        output:
            expand(f"results/examples/{name}/{{file}}", file=["README.txt", *example.files]),
        params:
            recipe=recipe(f"results/examples/{name}/README.txt"),
        script:
            "../../scripts/example.py"


rule panel:
    input:
        inputs(PANEL),
    output:
        expand("results/panels/{{dataset}}/{file}", file=PANEL_FILES),
    params:
        recipe=recipe(PANEL),
    script:
        "../../scripts/panel.py"
