"""The model families. Each has a folder, and one line in `registry`."""
