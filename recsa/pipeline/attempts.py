"""A batch's families in one job: what earlier stages have left of each, or why it failed.

A batch's file is JSON. If results have arrays it is an npz archive, with that JSON as one member.
"""

import gc
import io
import json
import zipfile
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from recsa import __version__
from recsa.core.errors import OutputError, RecsaError, describe_fault
from recsa.core.messages import log, noted
from recsa.engine.alignment.outcome import Outcome
from recsa.engine.pairwise.results import PairTable
from recsa.io.atomic import write_files
from recsa.pipeline.damage import unreadable
from recsa.pipeline.jobs import Values
from recsa.prepare.recipe import Recipe
from recsa.runtime.program import is_lack_of_memory

_FACTS = "families.json"


class Stored(NamedTuple):
    """A stage's result as plain data."""

    facts: Any
    arrays: Mapping[str, Any] = {}


class Attempt:
    """One family."""

    outcome: Outcome
    """Once it has been read."""

    def __init__(self, name: str, values: Values, recipe: Recipe) -> None:
        self.name, self.values, self.recipe = name, values, recipe
        self.sha256, self.warnings = "", list[str]()
        self.failure: str | None = None
        self.pair_parts: list[PairTable] = []
        """A large family's pairs are aligned by several jobs."""

    def do(self, work: Callable[["Attempt"], None]) -> None:
        """Do a stage's `work`, unless the family has failed. A fault fails this family alone.

        A full disk or a lack of memory is not the family's fault. It fails the job, to be retried.
        """
        gc.collect(0)  # What is left of the family before must not add to this one's memory.
        try:
            if self.failure is None:
                with noted(self.warnings):
                    work(self)
        except OutputError:
            raise
        except RecsaError as error:
            self.failure = str(error)
        except Exception as error:
            if is_lack_of_memory(error):
                raise
            log.exception("%s: a fault in recsa", self.name)
            self.failure = describe_fault(error)
        self.warnings = list(dict.fromkeys(self.warnings))


def save(path: Path, attempts: Sequence[Attempt], store: Callable[[Attempt], Stored]) -> None:
    families, arrays = {}, dict[str, Any]()
    for number, own in enumerate(attempts):
        facts, its_arrays = Stored(None) if own.failure else store(own)
        families[own.name] = {"failure": own.failure, "warnings": own.warnings, "result": facts}
        arrays |= {f"{number}/{key}": array for key, array in its_arrays.items()}
    text = json.dumps({"version": __version__, "families": families}, ensure_ascii=False)
    write_files({path: _archive(text, arrays) if path.suffix == ".npz" else text})


def load(path: Path, attempts: Sequence[Attempt], restore: Callable[..., None]) -> None:
    """Bring the families to where the stage that wrote this file has left them."""
    try:
        content, arrays = _unpacked(path)
    except (OSError, ValueError, KeyError, zipfile.BadZipFile) as error:
        raise unreadable(path, error) from None
    if content["version"] != __version__:
        raise RecsaError(f"{path} is from another version of recsa; delete the folder work/")
    numbers = {name: str(number) for number, name in enumerate(content["families"])}
    for attempt in (x for x in attempts if not x.failure):
        own = content["families"][attempt.name]
        attempt.failure, attempt.warnings = own["failure"], own["warnings"]
        stored = Stored(own["result"], arrays.get(numbers[attempt.name], {}))
        attempt.do(partial(restore, stored=stored))  # That can meet a family's own bad matrix.


def _archive(text: str, arrays: Mapping[str, Any]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        # A `ZipInfo` has a fixed date, so that the same results give the same bytes.
        archive.writestr(zipfile.ZipInfo(_FACTS), text)
        for key, array in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{key}.npy"), "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)
    return buffer.getvalue()


def _unpacked(path: Path) -> tuple[Any, dict[str, dict[str, Any]]]:
    if path.suffix != ".npz":
        return json.loads(path.read_bytes()), {}
    arrays: dict[str, dict[str, Any]] = {}
    with np.load(path, allow_pickle=False) as archive:
        for member in archive.files:
            number, _, key = member.partition("/")
            if key:
                arrays.setdefault(number, {})[key] = archive[member]
        return json.loads(archive[_FACTS]), arrays
