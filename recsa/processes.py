"""Worker processes that stop when their work is given up, and never outlive their parent."""

import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from multiprocessing import active_children, current_process, get_context, parent_process
from typing import Any, TypeVar

from recsa import progress
from recsa.drafts import remove_drafts

Task = TypeVar("Task")
Result = TypeVar("Result")

_GRACE_SECONDS = 0.3
"""In which a worker can remove a file that it was writing."""


_work: list[Callable[[Any], Any]] = []
"""In a worker: what it does with a task."""


def can_fork() -> bool:
    """A fork need not load Numba again, but is safe only without other threads."""
    if sys.platform != "linux" or threading.active_count() > 1 or current_process().daemon:
        return False
    try:
        get_context("fork").Semaphore()
    except OSError:  # Some containers have no shared memory.
        return False
    return True


def in_forks(
    work: Callable[[Task], Result], tasks: Sequence[Task], processes: int
) -> Iterator[Result]:
    """For work that holds the GIL, where `can_fork`. Only the tasks and the results are copied."""
    with process_pool(processes, work) as submit:
        # An executor's `map` would cancel these on Ctrl-C, which Python 3.11 reports as a fault.
        futures = deque(map(submit, tasks))
        while futures:
            yield futures.popleft().result()


@contextmanager
def process_pool(
    processes: int, work: Callable[[Task], Result]
) -> Iterator[Callable[[Task], Future[Result]]]:
    """Gives a function that submits a task. Each worker gets `work` once."""
    context, others = get_context("fork" if can_fork() else "spawn"), set(active_children())
    pool = ProcessPoolExecutor(processes, context, _start, (work, context.Semaphore()))
    try:
        yield lambda task: pool.submit(_do, task)
    except BrokenProcessPool:
        raise MemoryError("a worker process was killed") from None
    except BaseException:
        workers = set(active_children()) - others
        for worker in workers:
            worker.terminate()
        time.sleep(_GRACE_SECONDS)
        for worker in workers:
            worker.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _start(work: Callable[[Any], Any], turn: object) -> None:
    signal.set_wakeup_fd(-1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what Ctrl-C stops.
    signal.signal(signal.SIGTERM, _stop)
    progress.shared_turns.append(turn)
    threading.Thread(target=_follow_parent, daemon=True).start()
    _work.append(work)


def _do(task: object) -> Any:
    return _work[0](task)


def _stop(*_: object) -> None:
    remove_drafts()
    os._exit(1)


def _follow_parent() -> None:
    if parent := parent_process():
        parent.join()
        _stop()
