"""From the terms that a config writes to each pair's covariates W."""
