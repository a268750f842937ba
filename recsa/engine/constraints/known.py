"""The residues that several members are known to have, as candidates for one column each."""

from collections import defaultdict
from typing import NamedTuple

from recsa.core.distinct import Distinct
from recsa.core.sequences import Span
from recsa.engine.motifs.motif import Motif

ONE_RESIDUE = "x"


class Shared(NamedTuple):
    motif: Motif
    label: str
    is_users: bool
    spans: dict[int, list[Span]]
    """By distinct sequence. A feature's label can stand at several sites."""


def shared_labels(family: Distinct) -> list[Shared]:
    """The user's come first. The order depends on the labels alone."""
    found: dict[tuple[bool, str], dict[int, set[Span]]] = defaultdict(lambda: defaultdict(set))
    for k, record in family.everyone.records.items():
        for position, label, where, *_ in (known for known in record.known if not known.is_seed):
            found[not where, label][family.index[k]].add((position, position + 1))
    return [
        Shared(
            Motif.from_prosite(ONE_RESIDUE, name="_".join(label.split())),
            label,
            not is_feature,
            {k: sorted(some) for k, some in sorted(spans.items())},
        )
        for (is_feature, label), spans in sorted(found.items())
        if len(spans) > 1
    ]
