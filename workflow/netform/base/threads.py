"""Work shared among threads. Results come in the order of the work, so no sum depends on the number of threads."""

from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")
Result = TypeVar("Result")

_FEWEST_ITEMS_FOR_A_BAR = 8  # with fewer, it would hardly move
_SECONDS_BEFORE_A_BAR = 3
_WAITING_PER_THREAD = 16  # enough to keep a thread busy, and few enough that their results fit in memory


def in_parallel(
    work: Callable[[Item], Result], items: Sequence[Item], threads: int, progress: str | None = None
) -> Generator[Result, None, None]:
    """`work(item)` for each item. With a title for its `progress`, a long run shows a bar."""
    results: Iterator[Result]
    if threads == 1 or len(items) <= 1:
        results = map(work, items)
    else:
        results = _threaded(work, items, threads)
    if progress and len(items) >= _FEWEST_ITEMS_FOR_A_BAR:
        # `disable=None` shows it only on a terminal.
        results = tqdm(results, progress, len(items), delay=_SECONDS_BEFORE_A_BAR, leave=False, disable=None)
    yield from results


def _threaded(work: Callable[[Item], Result], items: Sequence[Item], threads: int) -> Iterator[Result]:
    with ThreadPoolExecutor(threads) as pool:
        waiting: deque[Future[Result]] = deque()
        for item in items:
            waiting.append(pool.submit(work, item))
            if len(waiting) > _WAITING_PER_THREAD * threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
