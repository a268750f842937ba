"""The workflow's first jobs: the library, the index, and reading and scanning a batch."""

import hashlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from recsa.errors import RecsaError
from recsa.formats.members import read_members
from recsa.formats.prosite import log_provenance, read_prosite
from recsa.formats.sequences import Leniency, cleaned, collect, read_sequences
from recsa.motifs.scan import scan as scan_records
from recsa.pipeline.handover import State, advance, load, save
from recsa.pipeline.notes import warn_about

Order = Mapping[str, Any]


def download(order: Order, inputs: Sequence[Path], outputs: Sequence[Path]) -> None:
    from recsa.formats.download import download_prosite

    log_provenance(download_prosite(order["url"], *outputs))


def library(order: Order, inputs: Sequence[Path], outputs: Sequence[Path]) -> None:
    sources = [*inputs, *order["files"]]
    parsed = read_prosite(sources[0]) if sources else None
    if parsed:
        log_provenance(parsed.provenance)
    save(outputs[0], parsed)


def index(order: Order, inputs: Sequence[Path], outputs: Sequence[Path]) -> None:
    from recsa.formats.indexed import build_index

    build_index(Path(order["fasta"]), outputs[0])


def scan(order: Order, inputs: Sequence[Path], outputs: Sequence[Path]) -> None:
    patterns = load(inputs[0])
    if "members" in order:
        from recsa.formats.indexed import IndexedFasta

        members, fasta = read_members(order["members"], order["families"]), IndexedFasta(inputs[1])

    def work(name: str, state: State, values: Order) -> None:
        if "problem" in values:
            raise RecsaError(values["problem"])
        leniency = Leniency(values["empty_records"], values["duplicate_names"])
        if "ids" in values:
            state.source, state.sha256 = f"{order['members']}, family {name}", values["ids"]
            entries = fasta.fetch(members[name])
            records = collect(cleaned(entries, state.source, leniency), state.source)
        else:
            state.source, records = values["fasta"], read_sequences(values["fasta"], leniency)
            with Path(state.source).open("rb") as stream:
                state.sha256 = hashlib.file_digest(stream, "sha256").hexdigest()
        warn_about(records, patterns, state.source)
        state.made |= {
            "records": records,
            "hits": [*scan_records(records, patterns)] if patterns else [],
        }

    states = {name: State() for name in order["families"]}
    advance(states, order["families"], work)
    save(outputs[0], states)
