"""Worker processes that stop when their work is given up, and never outlive their parent.

Each has a pipe of its own and shares no lock. So if one is killed, whatever it was doing, its pipe
just ends.
"""

import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator, Sequence
from multiprocessing import get_context, parent_process
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

from recsa.runtime import progress
from recsa.runtime.interrupts import remove_unfinished

Task = TypeVar("Task")
Result = TypeVar("Result")

_GRACE_SECONDS = 0.3
"""In which a worker can remove a file that it was writing."""


def in_processes(
    work: Callable[[Task], Result], tasks: Sequence[Task], order: Sequence[int], processes: int
) -> Iterator[Result]:
    """The results come in the order of the `tasks`, which are started in the `order` of these
    numbers.
    """
    # A fork need not load Numba again, but is safe only without other threads.
    can_fork = sys.platform == "linux" and threading.active_count() == 1
    context: Any = get_context("fork" if can_fork else "spawn")
    workers, waiting, results = {}, list(reversed(order)), dict[int, Result]()
    try:
        for number in range(min(processes, len(tasks))):
            pipe, its_end = context.Pipe()
            worker = context.Process(target=_serve, args=(work, its_end, number), daemon=True)
            worker.start()
            workers[pipe] = worker
            its_end.close()
        idle, busy = list(workers), dict[Any, int]()
        for wanted in range(len(tasks)):
            while wanted not in results:
                try:
                    while idle and waiting:
                        busy[idle[-1]] = waiting[-1]
                        idle.pop().send(tasks[waiting.pop()])
                    idle.append(wait(list(busy))[0])
                    results[busy.pop(idle[-1])], error = idle[-1].recv()
                except (EOFError, OSError):
                    raise MemoryError("a worker process was killed") from None
                if error:
                    raise error
            yield results.pop(wanted)
    finally:
        for worker in workers.values():
            worker.terminate()
        deadline = time.monotonic() + _GRACE_SECONDS
        for pipe, worker in workers.items():
            worker.join(max(deadline - time.monotonic(), 0))
            worker.kill()
            worker.join()
            pipe.close()


def _serve(work: Callable[[Any], Any], pipe: Connection, number: int) -> None:
    signal.set_wakeup_fd(-1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what Ctrl-C stops.
    signal.signal(signal.SIGTERM, _stop)
    progress.worker_number.set(number)
    threading.Thread(target=_follow_parent, daemon=True).start()
    while True:
        try:
            task = pipe.recv()
        except EOFError:
            return
        try:
            answer: tuple[Any, Exception | None] = work(task), None
        except Exception as error:
            error.add_note(traceback.format_exc())
            answer = None, error
        pipe.send(answer)


def _stop(*_: object) -> None:
    remove_unfinished()
    os._exit(1)


def _follow_parent() -> None:
    if parent := parent_process():
        parent.join()
        _stop()
