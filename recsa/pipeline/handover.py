"""What one rule hands to the next: each family's state so far, or why it failed.

These files are pickles. They live in work/, and no other version of recsa reads them.
"""

import logging
import pickle
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from recsa import __version__
from recsa.errors import OutputError, RecsaError
from recsa.formats.atomic import write_files
from recsa.pipeline.notes import noted

_log = logging.getLogger("recsa")


@dataclass
class State:
    source: str = ""
    """The file that the family came from."""
    sha256: str = ""
    failure: str | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    made: dict[str, Any] = field(default_factory=dict)
    """What the stages so far have made, by name."""


def save(path: Path, value: object) -> None:
    write_files({path: pickle.dumps(__version__) + pickle.dumps(value)})


def load(path: Path) -> Any:
    with path.open("rb") as stream:
        if pickle.load(stream) != __version__:
            raise RecsaError(f"{path} is from another version of recsa; delete the folder work/")
        return pickle.load(stream)


def advance(
    states: Mapping[str, State],
    families: Mapping[str, Any],
    work: Callable[[str, State, Any], None],
) -> None:
    """Do a stage's `work` on each family with its settings. A fault fails that family alone.

    A full disk or a lack of memory is not the family's fault. It fails the job, to be retried.
    """
    for name, values in families.items():
        state = states[name]
        state.settings |= values
        try:
            if state.failure is None:
                with noted(state.warnings):
                    work(name, state, values)
        except (OutputError, MemoryError):
            raise
        except RecsaError as error:
            state.failure = str(error)
        except Exception as error:
            _log.exception("%s: a fault in recsa", name)
            state.failure = f"a fault in recsa; the job's log has the details: {error!r}"
