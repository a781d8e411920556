"""An experiment's tables."""

from netform.pipeline.step import Step
from netform.reporting.exhibits import exhibit_files
from netform.reporting.monte_carlo import experiment_exhibits

with Step(snakemake.params.recipe) as step:
    exhibits = experiment_exhibits(step.settings("design"), step.input("monte_carlo"))
    step.publish(exhibit_files(exhibits, step.arguments["name"]))
