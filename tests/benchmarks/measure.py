import contextlib
import multiprocessing
import resource
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import psutil

SHARED = Path(__file__).resolve().parents[3] / "shared" / "data"
THREADS = 2


def best_of(work, repeats=5):
    """Seconds of the fastest of a few calls, so that compiling is left out."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def _measured(work, arguments):
    seconds = best_of(lambda: work(*arguments), 1)
    if sys.platform == "darwin":
        return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e9
    # On Linux, ru_maxrss starts from the parent's peak.
    return seconds, int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1e6


def alone(work, *arguments):
    """Seconds and peak gigabytes of one call in a fresh process."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measured, work, arguments).result()


def whole_run(command, folder):
    """Seconds, and the peak gigabytes of a command and all its children together."""
    start, peak = time.perf_counter(), 0
    with psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as run:
        while run.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in [run, *run.children(recursive=True)]))
            time.sleep(0.1)
    assert run.returncode == 0
    return time.perf_counter() - start, peak / 1e9


def report(task, seconds, gigabytes=None, against=None):
    line = f"{task:<72}{seconds:>10.4g} s"
    line += f"  {gigabytes:.2f} GB" if gigabytes else ""
    print(
        line + (f"  {against[0]}: {against[1]:.4g} s, {against[1] / seconds:.3g} times ours" if against else ""),
        flush=True,
    )
