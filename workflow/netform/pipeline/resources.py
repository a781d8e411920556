"""What to ask a cluster for. These are first guesses from the size of the raw data; each retry doubles them."""

from collections.abc import Iterable
from typing import NamedTuple

from netform.reading.paths import present_files
from netform.reading.settings import File


class Demand(NamedTuple):
    """For a small input, and how much more for each megabyte of raw data."""

    memory_mb: int = 1500
    more_memory_mb: float = 0
    minutes: int = 15
    more_minutes: float = 0


_BY_STEP = {
    "panel": Demand(1000, 15, 10, 0.05),
    "describe": Demand(1000, 15, 15, 0.1),
    "estimate": Demand(2500, 20, 45, 12),
    "bin_widths": Demand(1500, 20, 20, 0.3),
    "chain": Demand(1500, 50, 120, 20),
    "monte_carlo_chunk": Demand(1500, 20, 120, 20),
}
_DAY = 24 * 60


def megabytes_of(files: Iterable[File]) -> float:
    paths = {match.path for file in files for match in present_files(file.path)}
    return sum(path.stat().st_size for path in paths) / 1e6


def threads(megabytes_of_links: float, simulates: bool) -> int:
    """A fit to a small network is over before a second thread could help, and that core can start another job."""
    return min(max(round(megabytes_of_links * 20), 2 if simulates else 1), 8)


def memory_mb(step: str, megabytes: float, attempt: int) -> int:
    demand = _BY_STEP.get(step, Demand())
    return round((demand.memory_mb + demand.more_memory_mb * megabytes) * 2 ** (attempt - 1))


def minutes(step: str, megabytes: float, attempt: int) -> int:
    demand = _BY_STEP.get(step, Demand())
    return round(min((demand.minutes + demand.more_minutes * megabytes) * 2 ** (attempt - 1), _DAY))
