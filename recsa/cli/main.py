"""Runs a command and turns its errors into messages and exit statuses."""

import atexit
import gc
import math
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module

from recsa.cli.arguments import build_parser
from recsa.cli.interrupts import exit_soon_after_interrupt
from recsa.cli.messages import console, log
from recsa.errors import MemoryLimitError, RecsaError
from recsa.memory import MAPPED_BYTES, address_space, require_address_space, share_one_heap
from recsa.sizes import START_BYTES, format_bytes

BAD_INPUT, INTERRUPTED = 2, 130

_NO_MEMORY = re.compile(r"map segment|shared object|allocate|new thread|without .*exception")


def main(argv: Sequence[str] | None = None) -> int:
    args = build_parser().parse_args(argv)
    # recsa gains nothing from BLAS's threads, which would exceed a cluster job's share.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ[variable] = "1"
    # Numba and a large family make so many objects that collecting at the usual rate is slow.
    gc.set_threshold(700_000)
    if argv is None and args.command != "run":
        exit_soon_after_interrupt(INTERRUPTED)
        atexit.register(gc.freeze)  # A last collection would only delay the exit.
    with console():
        try:
            if args.command != "init":
                require_address_space(START_BYTES + MAPPED_BYTES, "recsa")
                share_one_heap()
            # Each command's module loads only what that command needs.
            return import_module(f"recsa.cli.{args.command}").run(args) or 0
        except (RecsaError, MemoryLimitError) as error:
            log.error("%s", error)
            return BAD_INPUT
        except MemoryError as error:
            log.error("%s%s", _out_of_memory(), f": {error}" if error.args else "")
            return 1
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 141
        except KeyboardInterrupt:
            return INTERRUPTED
        except (ImportError, OSError, RuntimeError, SystemError) as error:
            # A library that cannot be mapped, or a thread that cannot start, says so in these.
            if address_space() == math.inf or not _NO_MEMORY.search(str(error)):
                raise
            log.error("%s", _out_of_memory())
            return 1


def _out_of_memory() -> str:
    if (limit := address_space()) == math.inf:
        return "out of memory"
    return f"out of memory, under the limit of {format_bytes(limit)} that 'ulimit -v' sets"
