"""A file's bytes to a table of cells, or to a graph. Start at recognise.py, which hands each format to its own file."""
