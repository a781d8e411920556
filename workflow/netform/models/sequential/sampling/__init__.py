"""Two exact samplers of the posterior: ours, in `by_times`, and the paper's, in `as_in_paper`."""
