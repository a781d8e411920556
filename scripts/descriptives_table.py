"""A dataset's tables and figures."""

from netform.pipeline.step import Step
from netform.reporting.dataset import dataset_exhibits
from netform.reporting.exhibits import exhibit_files

with Step(snakemake.params.recipe) as step:
    name = step.arguments.pop("name")
    step.publish(exhibit_files(dataset_exhibits(step.input("descriptives"), **step.arguments), name))
