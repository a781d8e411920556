"""A file's bytes to a table of cells, or to a graph. Each format has a file."""
