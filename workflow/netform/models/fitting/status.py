"""The `status` of a term: it has an estimate, or it says why not. docs/outputs.md explains each."""

OK = "ok"
NOT_IDENTIFIED = "not_identified"
SEPARATED = "separated"
NOT_CONVERGED = "not_converged"
SET_IDENTIFIED = "set_identified"
