"""Raw files, as researchers have them, to a panel. Start at `read_dataset` in dataset.py, which is an outline.

A row of an edge file travels through five folders, in this order:

    formats/   bytes become a `Table` of cells, or a `Graph`
    cells/     a cell becomes an id, a number, a yes or no, or a time
    evidence/  the table as a whole is found to be a list or a matrix, with its header and the ends of its links
    edges/     a row becomes a report on an ordered pair of ids: linked, not linked, missing or structural
    joining/   ids become numbers, and the reports of all files become links, unobserved pairs and a roster

Node and dyad tables take the same way, with covariates.py in the place of edges/. Each row that is dropped on the way
is counted, with its reason, in a `Tally` (intake.py), which also keeps an account of what each file was taken to be.
"""
