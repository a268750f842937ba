"""A job's settings. They reach it in a JSON file, since no text of a user's is run by a shell."""

import hashlib
import json
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from recsa.core.errors import RecsaError
from recsa.options import OPTIONS

Values = Mapping[str, Any]

SOURCE_KEYS = ("fasta", "part", "protein", "ids", "problem", "shared")
"""Where a family's sequences are, what is wrong with its row, and which of its files serve other
families too."""
STAGE_KEYS = {
    stage: [name for name, option in OPTIONS.items() if option.stage == stage]
    for stage in ("scan", "homologs", "embed", "pick", "pairs", "merge", "report")
}
"""The settings that each stage is the first to need. A change redoes it and the later ones."""
STAGE_KEYS["scan"] += SOURCE_KEYS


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

    def source_of(self, family: str) -> str:
        """What messages call its sequences."""
        values = self.families[family]
        if values.keys() & {"ids", "part", "protein"}:
            return f"{values.get('fasta') or self.shared['members']}, family {family}"
        return values.get("fasta", "")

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
