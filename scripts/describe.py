"""A panel to statistics for each group and wave."""

from netform.descriptives.summary import summary_table
from netform.descriptives.turnover import turnover_table
from netform.panel import load_panel
from netform.pipeline.step import Step

with Step(snakemake.params.recipe) as step:
    panel = load_panel(step.input("panel").path)
    step.save({"summary.parquet": summary_table(panel), "turnover.parquet": turnover_table(panel)})
