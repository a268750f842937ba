"""A job's settings. They reach it in a JSON file, since no text of a user's is run by a shell."""

import hashlib
import json
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from recsa.errors import RecsaError

Values = Mapping[str, Any]

STAGES = (
    "download",
    "library",
    "index",
    "database",
    "scan",
    "homologs",
    "pick",
    "pairs",
    "merge",
    "report",
    "summary",
    "check",
)
STAGE_KEYS = {
    "scan": (
        "fasta",
        "part",
        "ids",
        "problem",
        "empty_records",
        "duplicate_names",
        "codons",
        "genetic_code",
        "bad_codons",
        "adjust_direction",
        "sites",
        "sites_are_shared",
        "domain",
        "seed",
        "seed_is_shared",
        "force",
    ),
    "homologs": (),
    "pick": (
        *("constraints", "exclude", "quorum", "mismatches"),
        *("max_chance", "min_carriers", "min_share"),
    ),
    "pairs": (
        "matrix",
        "gap_open",
        "gap_extend",
        "learned_scores",
        "strategy",
        "algorithm",
        "max_memory",
    ),
    "merge": ("guide_tree", "homologs"),
    "report": ("formats", "query", "trim", "final_stops", "reference", "trim_gaps", "pymol"),
}
"""The settings that each stage is the first to need. A change redoes it and the later ones."""

RESULT_FILES = ("alignment.fasta", "constraints.tsv", "pairs.tsv", "tree.nwk", "report.html")
"""Those of a family's files that can be asked for by name."""
ERROR_FILE = "error.txt"

_json = json.JSONEncoder(ensure_ascii=False).encode

_LONGEST_SHOWN = 80
_UNSAFE = re.compile(r"""[^\w .,:=/+*?^~@%#()\[\]{}<>-]""")


@dataclass(frozen=True)
class Job:
    shared: Values = field(default_factory=dict)
    """What concerns the job as a whole."""
    families: Mapping[str, Values] = field(default_factory=dict)
    """Each family's settings, for this stage and those before it."""

    @staticmethod
    def read(path: Path) -> "Job":
        try:
            return Job(**json.loads(path.read_bytes()))
        except OSError as error:
            raise RecsaError(f"{path}: cannot be read: {error.strerror}") from None

    def text(self) -> str:
        """JSON with a line for each family."""
        lines = ",\n".join(f"{_json(name)}: {_json(own)}" for name, own in self.families.items())
        return f'{{"shared": {_json(self.shared)},\n"families": {{\n{lines}\n}}}}\n'

    def summary(self, stage: str) -> str:
        """Shell comments on the families and on this stage's settings, for people to read.

        Long values are cut, and characters that quote or expand in a shell are shown as `?`.
        """
        settings = {
            name: [f"{key}={_shown(values[key])}" for key in STAGE_KEYS[stage] if key in values]
            for name, values in self.families.items()
        }
        uses = Counter(setting for own in settings.values() for setting in own)
        common = [setting for setting, count in uses.items() if count == len(settings)]
        lines = [f"families: {', '.join(settings)}"]
        if common:
            lines.append(f"settings: {' '.join(common)}")
        for name, own in settings.items():
            if special := [setting for setting in own if setting not in common]:
                lines.append(f"{name}: {' '.join(special)}")
        return "".join(f"# {_UNSAFE.sub('?', line)}\n" for line in lines)


def short_digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="surrogateescape")).hexdigest()[:12]


def _shown(value: object) -> str:
    if isinstance(value, list | tuple):
        text = ",".join(x if isinstance(x, str) else ":".join(x) for x in value) or "none"
    else:
        text = "none" if value is None else str(value)
    return text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}..."
