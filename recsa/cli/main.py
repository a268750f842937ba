"""Runs a command and turns its errors into messages and exit statuses."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from recsa.cli.arguments import build_parser
from recsa.cli.interrupts import exit_soon_after_interrupt
from recsa.cli.messages import console, log
from recsa.errors import RecsaError

BAD_INPUT, INTERRUPTED = 2, 130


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
            # Each command's module loads only what that command needs.
            return import_module(f"recsa.cli.{args.command}").run(args) or 0
        except RecsaError as error:
            log.error("%s", error)
            return BAD_INPUT
        except MemoryError as error:
            log.error("out of memory%s", f": {error}" if error.args else "")
            return 1
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 141
        except KeyboardInterrupt:
            return INTERRUPTED
