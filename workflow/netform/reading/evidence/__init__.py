"""What a table of cells is. Start at shape.py, which decides the layout, the header and the ends in one place.

A guess needs evidence. Where the config is silent and a file allows two readings, `Undecided` names both.
"""
