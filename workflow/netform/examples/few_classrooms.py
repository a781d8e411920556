"""Simulated classrooms that are quick to fit.

So few could not tell how meetings depend on links, and here they do not.
"""

from functools import partial

from netform.examples import classrooms

README, tables = classrooms.readme(24, False), partial(classrooms.tables, classes=24, link_dependence=False)
