"""Networks simulated from the posterior: how well they match the data, and what a change in covariates would do."""
