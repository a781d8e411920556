"""An edge file, whether a list, a matrix or a graph, to reports on ordered pairs. Start at edge_file.py."""
