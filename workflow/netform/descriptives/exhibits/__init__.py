"""A dataset's tables and figures, from its stored descriptives."""
