"""What estimators share: Newton's method, posteriors, and the shape of a result."""
