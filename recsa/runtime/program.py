"""Runs a program's work, and turns its errors into messages and exit statuses."""

import atexit
import gc
import math
import os
import re
import sys
from collections.abc import Callable

from recsa.core.errors import MemoryLimitError, RecsaError
from recsa.core.messages import log
from recsa.runtime.console import console
from recsa.runtime.interrupts import exit_soon_after_interrupt
from recsa.runtime.memory import (
    MAPPED_BYTES,
    START_BYTES,
    address_space,
    format_bytes,
    require_address_space,
    share_one_heap,
)

FAULT, BAD_INPUT, INTERRUPTED = 1, 2, 130

_NO_MEMORY = re.compile(r"map segment|shared object|allocate|new thread|without .*exception")


def run_program(
    work: Callable[[], int | None], *, owns_process: bool, is_light: bool = False
) -> int:
    """Work that `is_light` loads no large library, and so runs under any limit on memory."""
    # recsa gains nothing from BLAS's threads, which would exceed a cluster job's share.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ[variable] = "1"
    # Numba and a large family make so many objects that collecting at the usual rate is slow.
    gc.set_threshold(700_000)
    if owns_process:
        exit_soon_after_interrupt(INTERRUPTED)
        atexit.register(gc.freeze)  # A last collection would only delay the exit.
    with console():
        try:
            if not is_light:
                require_address_space(START_BYTES + MAPPED_BYTES, "recsa")
                share_one_heap()
            return work() or 0
        except (RecsaError, MemoryLimitError) as error:
            log.error("%s", error)
            return BAD_INPUT
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 141
        except KeyboardInterrupt:
            return INTERRUPTED
        except Exception as error:
            if not is_lack_of_memory(error):
                raise
            has_cause = isinstance(error, MemoryError) and error.args
            log.error("%s%s", _out_of_memory(), f": {error}" if has_cause else "")
            return FAULT


def is_lack_of_memory(error: Exception) -> bool:
    """A library that cannot be mapped, or a thread that cannot start, says so in other errors."""
    if isinstance(error, ImportError | OSError | RuntimeError | SystemError):
        return address_space() < math.inf and bool(_NO_MEMORY.search(str(error)))
    return isinstance(error, MemoryError)


def _out_of_memory() -> str:
    if (limit := address_space()) == math.inf:
        return "out of memory"
    return f"out of memory, under the limit of {format_bytes(limit)} that 'ulimit -v' sets"
