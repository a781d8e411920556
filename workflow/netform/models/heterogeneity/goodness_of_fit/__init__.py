"""Observed networks against ones simulated from a fit with agent effects (Hunter, Goodreau and Handcock 2008)."""
