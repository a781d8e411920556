"""Graphs with given degrees, as a null model and as all that a survey may reveal (Graham 2014)."""
