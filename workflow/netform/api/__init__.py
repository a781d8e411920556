"""The workflow's descriptives and estimators, for notebooks. docs/api.md is their manual."""

from netform.api.fitting import describe, fit
from netform.api.result import Result
from netform.api.stored import load
from netform.api.tables import table
from netform.base.errors import NetformError

__all__ = ["NetformError", "Result", "describe", "fit", "load", "table"]
