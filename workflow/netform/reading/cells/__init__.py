"""Tables of cells, and what a cell means: an id, a number, an answer or a date."""
