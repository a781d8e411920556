"""`./run bench [module[.function] ...]`, or all of them."""

import importlib
import pkgutil
import sys
from pathlib import Path

if __name__ == "__main__":
    modules = [each.name for each in pkgutil.iter_modules([str(Path(__file__).parent)])]
    for name in sys.argv[1:] or [name for name in modules if name not in ("__main__", "measure")]:
        module, _, only = name.partition(".")
        for function, benchmark in list(vars(importlib.import_module(f"benchmarks.{module}")).items()):
            if function.startswith(f"bench_{only}"):
                benchmark()
