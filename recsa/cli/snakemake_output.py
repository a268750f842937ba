"""Runs Snakemake with its output in a log, and tells the user only what matters."""

import contextlib
import ctypes
import re
import signal
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from threading import Timer

from recsa.core.errors import OutputError
from recsa.core.messages import log, tell, warn
from recsa.engine.language.models import DOWNLOADING, TRY_A_MODEL
from recsa.runtime.progress import COMPILING, listener

_STEPS = re.compile(r"(\d+) of (\d+) steps")
_MOST_WARNINGS, _MOST_ERRORS, _MOST_LINES = 6, 14, 12
_PR_SET_PDEATHSIG = 1


class _Digest:
    """What is worth showing of Snakemake's lines."""

    def __init__(self) -> None:
        self.warnings: dict[str, None] = {}
        self.advice: list[str] = []
        self.errors: dict[str, None] = {}
        self.unexplained: list[str] = []
        """The lines from Snakemake's first complaint on."""
        self.was_current = self.is_stopping = self.has_failed_families = self._has_compiled = False
        self._fifths, self._has_started = 0, False

    def read(self, line: str) -> None:
        self._has_started |= line.startswith(("Building DAG", "Job stats"))
        self.was_current |= line.startswith("Nothing to be done")
        self.is_stopping |= line.startswith("Terminating processes")
        self.has_failed_families |= line.startswith("Error in rule check:")
        if steps := _STEPS.match(line):
            self._show_progress(int(steps[1]), int(steps[2]))
        elif COMPILING in line and not self._has_compiled:
            self._has_compiled = True
            tell(COMPILING)
        elif DOWNLOADING in line:
            tell(line.removeprefix("recsa: "))
        elif line.endswith(TRY_A_MODEL):
            self.advice.append(line.removeprefix("recsa: "))
        elif line.startswith("recsa: warning: ") and not self._has_started:
            warn(line.removeprefix("recsa: warning: "))
        elif line.startswith("recsa: warning: "):
            self.warnings[line.removeprefix("recsa: warning: ")] = None
        elif line.startswith("recsa: error: "):
            self.errors[line.removeprefix("recsa: error: ")] = None
        elif line.strip() and len(self.unexplained) < _MOST_LINES:
            is_complaint = re.match(r"\w*(Error|Exception)\b|snakemake: error", line)
            if is_complaint or self.unexplained:
                self.unexplained.append(line[:500])

    def _show_progress(self, done: int, total: int) -> None:
        if show := listener.get():
            show("jobs done", done, total)
        elif 5 * done // total > self._fifths:
            self._fifths = 5 * done // total
            tell(f"{done} of {total} jobs done")


def run_briefly(command: Sequence[str], directory: Path) -> int:
    path, digest = directory / "logs" / "snakemake.log", _Digest()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        full_log = path.open("ab", buffering=0)
    except OSError as error:
        raise OutputError(f"{path}: cannot be written: {error.strerror}") from None
    snakemake = subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, preexec_fn=_end_with_parent
    )
    with full_log, snakemake:
        _pass_on_signals(snakemake, digest)
        for line in snakemake.stdout or ():
            with contextlib.suppress(OSError):  # On a full disk, the jobs say so themselves.
                full_log.write(line)
            digest.read(line.decode(errors="replace").rstrip())
    _conclude(digest, snakemake.returncode, directory / "results" / "index.html", path)
    return snakemake.returncode if snakemake.returncode >= 0 else 128 - snakemake.returncode


def _pass_on_signals(snakemake: subprocess.Popen[bytes], digest: _Digest) -> None:
    """A terminal's Ctrl-C reaches Snakemake too, and a second one would cut its clean-up short."""

    def interrupt() -> None:
        if not digest.is_stopping:
            snakemake.send_signal(signal.SIGINT)

    signal.signal(signal.SIGINT, lambda *_: Timer(0.5, interrupt).start())
    signal.signal(signal.SIGTERM, lambda *_: snakemake.terminate())


def _end_with_parent() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def _conclude(digest: _Digest, status: int, index: Path, full_log: Path) -> None:
    for warning in list(digest.warnings)[:_MOST_WARNINGS]:
        warn(warning)
    if (more := len(digest.warnings) - _MOST_WARNINGS) > 0:
        warn(f"{more} more warnings are in {full_log}")
    for advice in sorted(digest.advice)[:_MOST_WARNINGS]:
        tell(advice)
    if (more := len(digest.advice) - _MOST_WARNINGS) > 0:
        tell(f"{more} more families have a low confidence")
    for error in list(digest.errors)[:_MOST_ERRORS]:
        log.error("%s", error)
    if status and not digest.errors:
        log.error("%s", "\n".join(digest.unexplained) or "Snakemake was stopped")
    if status:
        tell(f"Snakemake's full output is in {full_log}")
    if digest.was_current:
        tell("everything is up to date")
    if index.exists() and (not status or digest.has_failed_families):
        tell(f"the results are in {index}")
