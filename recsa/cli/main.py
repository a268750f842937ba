"""Runs a command and turns its errors into messages and exit statuses."""

import logging
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from recsa.cli.arguments import build_parser
from recsa.errors import RecsaError

BAD_INPUT = 2

log = logging.getLogger("recsa")


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        level = f"{record.levelname.lower()}: " if record.levelno > logging.INFO else ""
        return f"recsa: {level}{record.getMessage()}"


def main(argv: Sequence[str] | None = None) -> int:
    args = build_parser().parse_args(argv)
    # recsa does not use BLAS, whose idle threads would exceed a cluster job's share.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter())
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        # Each command's module loads only what that command needs.
        return import_module(f"recsa.cli.{args.command}").run(args) or 0
    except RecsaError as error:
        log.error("%s", error)
        return BAD_INPUT
    except MemoryError:
        log.error("out of memory")
        return 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    finally:
        log.removeHandler(handler)
