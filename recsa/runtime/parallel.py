"""Runs compiled work on several threads, with results in a fixed order."""

from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from concurrent.futures import Future, ThreadPoolExecutor
from heapq import heappop, heappush
from threading import Lock
from typing import Self, TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")


class Workers:
    """Threads that last for a `with` block."""

    def __init__(self, threads: int) -> None:
        self.threads, self._closing = threads, False
        self._pool = ThreadPoolExecutor(threads) if threads > 1 else None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, fault: object, *_: object) -> None:
        self._closing = True
        if self._pool:
            self._pool.shutdown(wait=fault is None, cancel_futures=True)

    def map(self, work: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        """Only a few tasks run ahead, so that an error or Ctrl-C soon stops the work."""
        if not self._pool or (isinstance(tasks, Sized) and len(tasks) < 2):
            yield from map(work, tasks)
            return
        running: deque[Future[Result]] = deque()
        for task in tasks:
            running.append(self._pool.submit(work, task))
            if len(running) > 16 * self.threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()

    def climb(self, work: Callable[[int], None], parents: Mapping[int, int]) -> Iterator[None]:
        """Do each task once its children are done, yielding once for each.

        `parents` lists children first. Tasks furthest from the top go first, to keep threads busy.
        """
        depths, waiting = dict[int, int](), Counter(parents.values())
        for task in reversed(list(parents)):
            depths[task] = depths.get(parents[task], 0) - 1
        ready = sorted((depths[task], task) for task in parents if not waiting[task])
        lock = Lock()

        def next_task(done: int | None) -> int | None:
            with lock:
                if done is not None and parents[done] in parents:
                    waiting[parent := parents[done]] -= 1
                    if not waiting[parent]:
                        heappush(ready, (depths[parent], parent))
                return heappop(ready)[1] if ready else None

        def steps() -> Iterator[None]:
            task = next_task(None)
            while task is not None and not self._closing:
                work(task)
                yield
                task = next_task(task)

        # In a tree no more tasks become ready than are done, so a thread that finds none can stop.
        others = (
            [self._pool.submit(_count, steps()) for _ in range(self.threads - 1)]
            if self._pool
            else []
        )
        yield from steps()
        for other in others:
            yield from [None] * other.result()


def _count(steps: Iterator[None]) -> int:
    return sum(1 for _ in steps)


def in_parallel(
    work: Callable[[Task], Result], tasks: Iterable[Task], threads: int
) -> Iterator[Result]:
    with Workers(threads) as workers:
        yield from workers.map(work, tasks)
