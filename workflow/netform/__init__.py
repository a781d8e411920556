"""The econometrics of network formation. The names in `__all__` are the public interface; see docs/api.md."""

import importlib
from typing import Any

__version__ = "0.1.0"
__all__ = ["NetformError", "Result", "describe", "fit", "load", "table"]


def __getattr__(name: str) -> Any:
    # On demand, since every step of the workflow imports this package and most need little of it.
    if name not in __all__:
        raise AttributeError(name)
    return getattr(importlib.import_module("netform.api"), name)
