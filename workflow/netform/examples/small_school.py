"""A simulated school that is quick to fit."""

from functools import partial

from netform.examples import school

README, tables = school.readme(150), partial(school.tables, size=150)
