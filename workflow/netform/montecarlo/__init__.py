"""Monte Carlo experiments, in chunks whose results depend on neither their size nor their order."""
