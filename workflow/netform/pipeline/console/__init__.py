"""What a run prints: its `progress`, and at the end either a `summary` or its `failures`."""
