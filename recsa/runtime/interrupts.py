"""Makes Ctrl-C prompt. Python sees it only between kernels, and one of those can take minutes."""

import _thread
import contextlib
import os
import signal
import time
from pathlib import Path

_PATIENCE_SECONDS = 0.6

unfinished: set[Path] = set()
"""The files that this process is writing, for whoever has to end it without unwinding."""


def remove_unfinished() -> None:
    for path in list(unfinished):
        with contextlib.suppress(OSError):
            path.unlink()


def exit_soon_after_interrupt(status: int) -> None:
    """End the process if it has not ended by itself shortly after a SIGINT."""
    receiver, sender = os.pipe()
    os.set_blocking(sender, False)
    signal.set_wakeup_fd(sender, warn_on_full_buffer=False)

    def watch() -> None:
        while signal.SIGINT not in os.read(receiver, 64):
            pass
        time.sleep(_PATIENCE_SECONDS)
        remove_unfinished()
        os._exit(status)

    # It holds no lock while it waits, so it is no reason to do without forking.
    _thread.start_new_thread(watch, ())
