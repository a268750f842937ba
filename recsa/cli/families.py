"""Does one piece of work for each of several families: in turn, or in a process each."""

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from recsa.cli.destinations import Destination
from recsa.core.errors import RecsaError, describe_fault
from recsa.core.messages import log
from recsa.core.textfiles import source_name
from recsa.runtime.console import held_back
from recsa.runtime.program import BAD_INPUT, FAULT, is_lack_of_memory

Work = Callable[[Destination], Sequence[str]]


class Done(NamedTuple):
    status: int
    taken: Sequence[str] = ()
    """From the files that serve all families."""


def attempt(work: Work, destination: Destination) -> Done:
    """A family that fails is reported, and stops no other."""
    gc.collect(0)  # What is left of the family before must not add to this one's memory.
    try:
        return Done(0, work(destination))
    except RecsaError as error:
        log.error("%s", error)
        return Done(BAD_INPUT)
    except Exception as error:
        if isinstance(error, BrokenPipeError) or is_lack_of_memory(error):
            raise
        part = f", family {destination.part}" if destination.part else ""
        log.error("%s%s: %s", source_name(destination.source), part, describe_fault(error))
        return Done(FAULT)


def in_processes(work: Work, destinations: Sequence[Destination], processes: int) -> Iterator[Done]:
    """Messages come in the families' order."""
    from recsa.runtime import processes as pool

    order = _large_ones_first(destinations, processes)
    for done, messages in pool.in_processes(
        partial(_attempt_in_worker, work), destinations, order, processes
    ):
        for level, message in messages:
            log.log(level, "%s", message)
        yield done


def _large_ones_first(destinations: Sequence[Destination], processes: int) -> list[int]:
    """So that none is left to run alone at the end. The others keep their order."""
    sizes = [0] * len(destinations)
    for k, destination in enumerate(destinations):
        with suppress(OSError):  # Its worker will report that.
            sizes[k] = Path(destination.source).stat().st_size
    large = sum(sizes) / (16 * processes)
    return sorted(range(len(sizes)), key=lambda k: -max(sizes[k], large))


def _attempt_in_worker(work: Work, destination: Destination) -> tuple[Done, list[tuple[int, str]]]:
    with held_back() as messages:
        return attempt(work, destination), messages
