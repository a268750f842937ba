"""Worker processes that stop when their work is given up, and never outlive their parent."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import active_children, get_context, parent_process
from typing import Any, TypeVar

from recsa import progress
from recsa.drafts import remove_drafts

Shared = TypeVar("Shared")

_GRACE_SECONDS = 0.3
"""In which a worker can remove a file that it was writing."""


@contextmanager
def process_pool(
    processes: int, start: Callable[[Shared], None], shared: Shared
) -> Iterator[ProcessPoolExecutor]:
    """Each worker first calls `start` with what is `shared`."""
    # A fork need not load Numba again, but is safe only without other threads.
    can_fork = sys.platform == "linux" and threading.active_count() == 1
    context, others = get_context("fork" if can_fork else "spawn"), set(active_children())
    pool = ProcessPoolExecutor(processes, context, _start, (start, shared, context.Semaphore()))
    try:
        yield pool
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


def _start(start: Callable[[Any], None], shared: object, turn: object) -> None:
    signal.set_wakeup_fd(-1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what Ctrl-C stops.
    signal.signal(signal.SIGTERM, _stop)
    progress.shared_turns.append(turn)
    threading.Thread(target=_follow_parent, daemon=True).start()
    start(shared)


def _stop(*_: object) -> None:
    remove_drafts()
    os._exit(1)


def _follow_parent() -> None:
    if parent := parent_process():
        parent.join()
        _stop()
