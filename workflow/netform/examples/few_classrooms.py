"""Simulated classrooms that are quick to fit."""

from functools import partial

from netform.examples import classrooms

README, tables = classrooms.readme(24), partial(classrooms.tables, classes=24)
