"""From the terms that a config writes to each pair's covariates W.

vocabulary   the text of a term, and its *variables*: `same(caste):km` has two
names        each variable found among a panel's columns; these first three need no numerical library
modes        what those names mean where there are two kinds of node
factors      a variable's numbers in one network; a categorical variable has a *factor* for each level
subsample    the agents and pairs that `where`, `where_pairs` and `by` select
regressors   products of factors, and the account of what they leave out
samples      a network with its regressors, in the form of `dyads` that the kernels read
"""
