"""What a stage leaves of each family in a batch: its result, or why it failed.

A batch's file is JSON. If results have arrays it is an npz archive, with that JSON as one member.
"""

import gc
import io
import json
import logging
import zipfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from recsa import __version__
from recsa.errors import OutputError, RecsaError
from recsa.formats.atomic import write_files
from recsa.pipeline.notes import noted

Result = TypeVar("Result")

_FACTS = "families.json"

_log = logging.getLogger("recsa")


class Stored(NamedTuple):
    """A result as plain data."""

    facts: Any
    arrays: Mapping[str, Any] = {}


@dataclass(frozen=True)
class Attempt(Generic[Result]):
    result: Result | None
    failure: str | None = None
    warnings: tuple[str, ...] = ()
    """Those of the earlier stages too."""

    def get(self) -> Result:
        if self.result is None:
            raise RecsaError(self.failure)
        return self.result


def attempt(name: str, work: Callable[[], Result], *earlier: Attempt[Any]) -> Attempt[Result]:
    """Do a stage's `work` on a family, unless it has failed. A fault fails that family alone.

    A full disk or a lack of memory is not the family's fault. It fails the job, to be retried.
    """
    gc.collect(0)  # What is left of the family before must not add to this one's memory.
    warnings = list(earlier[-1].warnings if earlier else ())
    result, failure = None, next((x.failure for x in earlier if x.failure), None)
    try:
        if failure is None:
            with noted(warnings):
                result = work()
    except (OutputError, MemoryError):
        raise
    except RecsaError as error:
        failure = str(error)
    except Exception as error:
        _log.exception("%s: a fault in recsa", name)
        failure = f"a fault in recsa; the job's log has the details: {error!r}"
    return Attempt(result, failure, tuple(dict.fromkeys(warnings)))


def save(
    path: Path, attempts: Mapping[str, Attempt[Result]], store: Callable[[Result], Stored]
) -> None:
    families, arrays = {}, dict[str, Any]()
    for number, (name, own) in enumerate(attempts.items()):
        stored = Stored(None) if own.result is None else store(own.result)
        families[name] = {"failure": own.failure, "warnings": own.warnings, "result": stored.facts}
        arrays |= {f"{number}/{key}": array for key, array in stored.arrays.items()}
    text = json.dumps({"version": __version__, "families": families}, ensure_ascii=False)
    write_files({path: _archive(text, arrays) if path.suffix == ".npz" else text})


def _archive(text: str, arrays: Mapping[str, Any]) -> bytes:
    import numpy as np

    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        # A `ZipInfo` has a fixed date, so that the same results give the same bytes.
        archive.writestr(zipfile.ZipInfo(_FACTS), text)
        for key, array in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{key}.npy"), "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)
    return buffer.getvalue()


def load(path: Path, restore: Callable[[str, Stored], Result]) -> dict[str, Attempt[Result]]:
    """`restore` gets a family's name and what was stored of its result."""
    try:
        content, arrays = _unpacked(path)
    except (OSError, ValueError, KeyError, zipfile.BadZipFile) as error:
        raise unreadable(path, error) from None
    if content["version"] != __version__:
        raise RecsaError(f"{path} is from another version of recsa; delete the folder work/")
    attempts = {}
    for number, (name, own) in enumerate(content["families"].items()):
        stored = Stored(own["result"], arrays.get(str(number), {}))
        result = None if own["failure"] else restore(name, stored)
        attempts[name] = Attempt(result, own["failure"], tuple(own["warnings"]))
    return attempts


def unreadable(path: Path, error: Exception) -> RecsaError:
    return RecsaError(f"{path} cannot be read ({error}); delete it, and it is made again")


def _unpacked(path: Path) -> tuple[Any, dict[str, dict[str, Any]]]:
    if path.suffix != ".npz":
        return json.loads(path.read_bytes()), {}
    import numpy as np

    arrays: dict[str, dict[str, Any]] = {}
    with np.load(path, allow_pickle=False) as archive:
        for member in archive.files:
            number, _, key = member.partition("/")
            if key:
                arrays.setdefault(number, {})[key] = archive[member]
        return json.loads(archive[_FACTS]), arrays
