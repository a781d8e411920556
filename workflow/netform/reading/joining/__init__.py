"""The rows of all of a dataset's files to the tables of a panel. `read_dataset` calls these steps in order.

Labels give way to integers here. With `size` nodes in all groups together:

    a node     is a number from 0 to size − 1, in order of group and then id
    a period   is a wave's position, from 0
    a seat     is a node in a wave: period · size + node
    a pair     is a source and a target in a wave: source's seat · size + target
"""
