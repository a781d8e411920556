DOWNLOAD = "results/downloads/{file}.json"
PANEL = "results/panels/{dataset}/nodes.parquet"


rule panels:
    input:
        schedule.targets("panels"),


# The raw file itself is not the rule's output, since Snakemake deletes outputs before it remakes them.
rule download:
    input:
        inputs(DOWNLOAD),
    output:
        DOWNLOAD,
    localrule: True
    params:
        recipe=recipe(DOWNLOAD),
    script:
        "../../scripts/download.py"


for name, example in EXAMPLES.items():

    rule:
        name:
            f"example_{name}"
        input:
            inputs(f"results/examples/{name}/README.txt"),
        output:
            expand(f"results/examples/{name}/{{file}}", file=["README.txt", *example.files]),
        resources:
            **demands(f"results/examples/{name}/README.txt"),
        params:
            recipe=recipe(f"results/examples/{name}/README.txt"),
        script:
            "../../scripts/example.py"


rule panel:
    input:
        inputs(PANEL),
    output:
        expand("results/panels/{{dataset}}/{file}", file=PANEL_FILES),
    resources:
        **demands(PANEL),
    params:
        recipe=recipe(PANEL),
    script:
        "../../scripts/panel.py"
