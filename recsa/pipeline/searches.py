"""Searches of the database of homologs. A family's result has a file of its own, which outlasts its
batch, since any other change can redo that.
"""

import json
from collections.abc import Callable, Sequence
from dataclasses import astuple
from pathlib import Path
from typing import Any, NamedTuple

from recsa import __version__
from recsa.core.sequences import Record
from recsa.engine.homologs.gathering import Gathered, gather_relatives
from recsa.engine.homologs.matches import Match
from recsa.engine.homologs.spreading import Wanted
from recsa.family import seek_homologs
from recsa.io.atomic import write_files
from recsa.pipeline.attempts import Attempt
from recsa.pipeline.jobs import Values, short_digest
from recsa.pipeline.storage import restored_homologs


class Searches(NamedTuple):
    database: Values
    """Its record."""
    folder: Path

    def seek_homologs(self, attempt: Attempt) -> None:
        def search() -> object:
            seek_homologs(attempt.outcome, self.database["fasta"])
            return attempt.outcome.homologs

        if not attempt.outcome.prepared.gathered:
            residues = sorted(record.residues for record in attempt.outcome.prepared.records)
            attempt.outcome.homologs = restored_homologs(self._kept(attempt, residues, search))

    def gather(
        self, attempt: Attempt, given: Sequence[Record], reference: int, wanted: Wanted
    ) -> Gathered:
        def search() -> object:
            threads = attempt.recipe.settings.threads
            found = gather_relatives(self.database["fasta"], threads, given, reference, wanted)
            plain = [(astuple(x.protein)[:3], *x[1:]) for x in found.members]
            return plain, found.limits

        question = [(x.name, x.residues) for x in given], reference, wanted
        members, limits = self._kept(attempt, question, search)
        return Gathered([Match(Record(*x), (a, b), *rest) for x, (a, b), *rest in members], limits)

    def _kept(self, attempt: Attempt, question: object, search: Callable[[], object]) -> Any:
        """The answer, as plain data."""
        key = short_digest(repr((__version__, self.database["sha256"], question)))
        path = self.folder / f"{short_digest(attempt.name)}.json"
        try:
            return json.loads(path.read_bytes())[key]
        except (OSError, ValueError, KeyError):
            answer = search()
        write_files({path: json.dumps({key: answer})})
        return answer
