"""Typeset an experiment's results, and what its networks looked like."""

from netform.pipeline.step import Step
from netform.reporting.latex import to_latex
from netform.reporting.monte_carlo import monte_carlo_table, simulated_networks_table

with Step(snakemake.params.recipe) as step:
    design, results = step.settings("design"), step.input("monte_carlo")
    case_name = design.case_key.removesuffix("s").capitalize()
    estimators = monte_carlo_table(results["summary.parquet"], case_name, design)
    networks = simulated_networks_table(results["statistics.parquet"], case_name)
    step.save(
        {
            step.output.name: to_latex(estimators),
            step.output.name.replace("monte_carlo", "simulated_networks", 1): to_latex(networks),
        }
    )
