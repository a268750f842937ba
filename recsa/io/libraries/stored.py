"""A parsed library as one file: a zip of JSON and, if it has profiles, NumPy's arrays."""

import io
import json
import zipfile
from dataclasses import asdict, astuple, fields
from pathlib import Path
from typing import Any

from recsa.engine.motifs.library import Entry, Library, Provenance
from recsa.engine.profiles.hmms import Hmm, Hmms
from recsa.engine.profiles.kernels.scores import Tables
from recsa.engine.profiles.profile import CutOff, Normalization, Profile, Rule

_FACTS = "library.json"


def pack_library(library: Library | None) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_FACTS), json.dumps(_facts(library) if library else None))
        if library and library.profiles:
            import numpy as np

            for name in Tables._fields:
                table = np.concatenate([getattr(x.tables, name) for x in library.profiles])
                with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                    np.save(member, table, allow_pickle=False)
    return buffer.getvalue()


def _facts(library: Library) -> dict[str, Any]:
    plain = [field.name for field in fields(Profile) if field.name != "tables"]
    return {
        "provenance": asdict(library.provenance),
        "made_for": library.made_for,
        "skipped": library.skipped,
        "remarks": library.remarks,
        "hmm_files": library.hmms.paths,
        "hmms": [
            (x.accession, x.name, x.description, len(x), x.cut_offs[0].raw)
            for x in library.hmms.models
        ],
        "entries": [astuple(entry) for entry in library.entries],
        "profiles": [[len(x), *(getattr(x, name) for name in plain)] for x in library.profiles],
    }


def unpack_library(path: Path) -> Library | None:
    with zipfile.ZipFile(path) as archive:
        facts = json.loads(archive.read(_FACTS))
        if facts is None:
            return None
        profiles = _profiles(archive, facts["profiles"]) if facts["profiles"] else ()
    entries = tuple(Entry(*[*own[:-1], _pairs(own[-1])]) for own in facts["entries"])
    provenance, made_for = Provenance(**facts["provenance"]), tuple(facts["made_for"])
    return Library(
        entries,
        provenance,
        made_for,
        profiles,
        _pairs(facts["skipped"]),
        tuple(facts["remarks"]),
        Hmms(tuple(facts["hmm_files"]), tuple(Hmm.of(*x) for x in facts["hmms"])),
    )


def _pairs(listed: list[Any]) -> tuple[Any, ...]:
    return tuple(map(tuple, listed))


def _profiles(archive: zipfile.ZipFile, listed: list[Any]) -> tuple[Profile, ...]:
    import numpy as np

    tables = [np.load(archive.open(f"{name}.npy"), allow_pickle=False) for name in Tables._fields]
    profiles, at = [], 0
    for length, accession, name, description, frequent, sites, *rest in listed:
        protected, normalization, (cut_off, weak), rules = rest
        profiles.append(
            Profile(
                accession,
                name,
                description,
                frequent,
                _pairs(sites),
                (protected[0], protected[1]) if protected else None,
                Normalization(normalization[0], tuple(normalization[1])) if normalization else None,
                (CutOff(*cut_off), CutOff(*weak)),
                tuple(Rule(*rule) for rule in rules),
                Tables(*(table[at : at + length + 1] for table in tables)),
            )
        )
        at += length + 1
    return tuple(profiles)
