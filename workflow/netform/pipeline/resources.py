"""What to ask a cluster for. These are first guesses from the size of the raw data; each retry doubles them."""

from collections.abc import Iterable

from netform.pipeline.recipes import Job

# By script: megabytes and minutes for a small input, and how many more of each for a megabyte of raw data.
_DEMANDS = {
    "panel": (1000, 15, 10, 0.05),
    "describe": (1000, 15, 15, 0.1),
    "extract": (1500, 15, 20, 2),
    "estimate": (2500, 15, 30, 10),
    "bin_widths": (1500, 20, 20, 0.3),
    "chain": (1500, 50, 120, 20),
    "monte_carlo_chunk": (1500, 20, 120, 20),
}
_OTHERWISE = (1500, 0, 15, 0)
_DAY = 24 * 60


def raw_megabytes(jobs: Iterable[Job]) -> float:
    return sum(path.stat().st_size for path in {path for job in jobs for path in job.raw_files} if path.exists()) / 1e6


def threads(megabytes: float) -> int:
    return min(max(round(megabytes * 20), 2), 8)


def memory_mb(job: Job, megabytes: float, attempt: int) -> int:
    base, each, *_ = _DEMANDS.get(job.script.stem, _OTHERWISE)
    return round((base + each * megabytes) * 2 ** (attempt - 1))


def minutes(job: Job, megabytes: float, attempt: int) -> int:
    *_, base, each = _DEMANDS.get(job.script.stem, _OTHERWISE)
    return round(min((base + each * megabytes) * 2 ** (attempt - 1), _DAY))
