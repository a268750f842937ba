"""How a rule tells its job what to do: as one word, so that no user's text meets a shell."""

import base64
import json
import zlib
from collections.abc import Mapping
from typing import Any

from recsa import __version__

RESULT_FILES = ("alignment.fasta", "constraints.tsv", "pairs.tsv", "tree.nwk", "report.html")
"""Those of a family's files that can be asked for by name."""
ERROR_FILE = "error.txt"

JOBS = {
    **dict.fromkeys(("download", "library", "index", "scan"), "reading"),
    **dict.fromkeys(("pick", "pairs", "merge", "report", "restore"), "aligning"),
    **dict.fromkeys(("summary", "check"), "closing"),
}
"""The module that has each job's function."""

STAGE_KEYS = {
    "scan": ("fasta", "ids", "problem", "empty_records", "duplicate_names"),
    "pick": (
        *("constraints", "force", "exclude", "quorum", "mismatches"),
        *("max_chance", "min_carriers", "min_share"),
    ),
    "pairs": ("matrix", "gap_open", "gap_extend", "strategy", "algorithm", "max_memory"),
    "merge": ("guide_tree",),
    "report": ("formats",),
}
"""The settings that each stage is the first to need. A change redoes it and the later ones."""


def encode(order: Mapping[str, Any]) -> str:
    """The version is part of it, so that an upgrade redoes the work."""
    text = json.dumps({"version": __version__, **order}, sort_keys=True)
    return base64.urlsafe_b64encode(zlib.compress(text.encode())).decode()


def decode(word: str) -> dict[str, Any]:
    return json.loads(zlib.decompress(base64.urlsafe_b64decode(word)))
