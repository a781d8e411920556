"""The rows of all of a dataset's files to the tables of a panel. `read_dataset` calls these steps in order.

Labels give way to integers here. With `size` nodes in all groups together:

    a node       is a number from 0 to size − 1, in order of group and then id
    a period     is a wave's position, from 0
    a seat       is a node in a wave: period · size + node
    the seating  turns the files' labels into these numbers, and back
    an arc       is one row's report on an ordered pair of nodes, which may say that they are not linked
    a key        is a pair in a wave, as one integer: source's seat · size + target; `pairs` are arrays of keys
    a survey     is a group in a wave in which it was observed
"""
