"""The JSON files that carry a library and a selection from one workflow rule to the next."""

import json
from dataclasses import asdict
from typing import Any

from recsa.constraints.selection import Candidate, Constraint, Selection
from recsa.motifs.library import Entry, Library, Provenance
from recsa.motifs.motif import parse_motif
from recsa.textfiles import Source, read_bytes


def format_json(value: object) -> str:
    return json.dumps(value, indent=1, ensure_ascii=False) + "\n"


def read_json(path: Source) -> Any:
    return json.loads(read_bytes(path))


def format_library(library: Library | None) -> str:
    return format_json(library and asdict(library))


def read_library(path: Source) -> Library | None:
    stored = read_json(path)
    if stored is None:
        return None
    entries = tuple(Entry(**entry) for entry in stored["entries"])
    return Library(entries, Provenance(**stored["provenance"]), tuple(stored["made_for"]))


def format_selection(selection: Selection) -> str:
    constraints = [
        {
            "name": constraint.motif.name,
            "kind": constraint.motif.kind,
            "text": constraint.motif.text,
            "carriers": constraint.carriers,
            "from_user": constraint.from_user,
            "description": constraint.description,
        }
        for constraint in selection.constraints
    ]
    candidates = [asdict(candidate) for candidate in selection.candidates]
    return format_json({"constraints": constraints, "candidates": candidates})


def read_selection(path: Source) -> Selection:
    stored = read_json(path)
    constraints = tuple(
        Constraint(
            parse_motif(entry["kind"], entry["text"], entry["name"]),
            tuple(entry["carriers"]),
            entry["from_user"],
            entry["description"],
        )
        for entry in stored["constraints"]
    )
    return Selection(constraints, tuple(Candidate(**entry) for entry in stored["candidates"]))
