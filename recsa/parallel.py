"""Runs compiled work on several threads, with results in a fixed order."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Self, TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")


class Workers:
    """Threads that last for a `with` block."""

    def __init__(self, threads: int) -> None:
        self._threads = threads
        self._pool = ThreadPoolExecutor(threads) if threads > 1 else None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def map(self, work: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[Result]:
        """Only a few tasks run ahead, so that an error or Ctrl-C soon stops the work."""
        if not self._pool or len(tasks) < 2:
            yield from map(work, tasks)
            return
        running: deque[Future[Result]] = deque()
        for task in tasks:
            running.append(self._pool.submit(work, task))
            if len(running) > 16 * self._threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()

    def both(self, first: Callable[[], Task], second: Callable[[], Result]) -> tuple[Task, Result]:
        if not self._pool:
            return first(), second()
        later = self._pool.submit(second)
        return first(), later.result()


def in_parallel(
    work: Callable[[Task], Result], tasks: Sequence[Task], threads: int
) -> Iterator[Result]:
    with Workers(threads) as workers:
        yield from workers.map(work, tasks)
