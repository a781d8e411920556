"""What to ask a cluster for. These are first guesses from the size of the raw data; each retry doubles them."""

from collections.abc import Iterable
from dataclasses import dataclass

from netform.reading.paths import present_files
from netform.reading.settings import File


@dataclass(frozen=True)
class Demand:
    """For a small input, and how much more for each megabyte of raw data."""

    memory_mb: int = 1500
    more_memory_mb: float = 0
    minutes: int = 15
    more_minutes: float = 0


_BY_STEP = {
    "panel": Demand(memory_mb=1000, more_memory_mb=15, minutes=10, more_minutes=0.05),
    "describe": Demand(memory_mb=1000, more_memory_mb=15, minutes=15, more_minutes=0.1),
    "estimate": Demand(memory_mb=2500, more_memory_mb=20, minutes=45, more_minutes=12),
    "by_value": Demand(memory_mb=2500, more_memory_mb=20, minutes=120, more_minutes=12),
    "bin_widths": Demand(memory_mb=1500, more_memory_mb=20, minutes=20, more_minutes=0.3),
    "chain": Demand(memory_mb=1500, more_memory_mb=50, minutes=120, more_minutes=20),
    "monte_carlo_chunk": Demand(memory_mb=1500, more_memory_mb=20, minutes=120, more_minutes=20),
}
_MOST_MINUTES = 24 * 60
_THREADS_PER_MEGABYTE = 20
_MOST_THREADS = 8


def megabytes_of(files: Iterable[File]) -> float:
    paths = {match.path for file in files for match in present_files(file.path)}
    return sum(path.stat().st_size for path in paths) / 1e6


def threads(megabytes_of_links: float, simulates: bool) -> int:
    """A fit to a small network is over before a second thread could help, and that core can start another job."""
    fewest = 2 if simulates else 1
    wanted = round(megabytes_of_links * _THREADS_PER_MEGABYTE)
    return min(max(wanted, fewest), _MOST_THREADS)


def memory_mb(step: str, megabytes: float, attempt: int) -> int:
    demand = _BY_STEP.get(step, Demand())
    at_first = demand.memory_mb + demand.more_memory_mb * megabytes
    return round(at_first * 2 ** (attempt - 1))


def minutes(step: str, megabytes: float, attempt: int) -> int:
    demand = _BY_STEP.get(step, Demand())
    at_first = demand.minutes + demand.more_minutes * megabytes
    return round(min(at_first * 2 ** (attempt - 1), _MOST_MINUTES))
