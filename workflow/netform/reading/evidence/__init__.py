"""What a table of cells is: a list or a matrix, with or without a header, and where the ends of its links are."""
