"""Test one analysis's hypotheses, from its stored estimates."""

from netform.base.storage import Files
from netform.jobs.step import Step
from netform.models.fitting.hypotheses import Inference, hypotheses_table
from netform.models.fitting.summary import FitSummary
from netform.study.arguments.estimates import HypothesesArguments


def run(step: Step) -> Files:
    arguments = step.arguments(HypothesesArguments)
    estimates = step.folder("estimates")
    inference = Inference(
        coefficients=estimates.frame("coefficients.parquet"),
        covariance=estimates.frame("covariance.parquet"),
        clusters=estimates.json("fit.json", FitSummary).clusters,
        draws=estimates.frame("draws.parquet") if arguments.is_posterior else None,
    )
    hypotheses = {each.name: each.restrictions for each in arguments.hypotheses}
    return {"hypotheses.parquet": hypotheses_table(hypotheses, inference)}
