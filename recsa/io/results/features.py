"""A Jalview features file of the motifs, the domains and the functional residues."""

from collections import Counter
from collections.abc import Iterable, Iterator
from colorsys import hls_to_rgb
from itertools import count

from recsa.core.names import stated_part
from recsa.core.sequences import CODON, GAP, Span
from recsa.engine.alignment.outcome import Outcome
from recsa.engine.constraints.reviewed import base_name

_COLOURS = ("d1495b", "00798c", "b8860b", "6a4c93", "3f7d20", "c75b12", "30638e", "a23b72")
_GOLDEN_SECTION = (3 - 5**0.5) / 2


def colours_of(names: Iterable[str]) -> dict[str, str]:
    """Six hex digits for each constraint. Those of one profile or pattern share theirs."""
    listed = list(names)
    shared = dict(zip(dict.fromkeys(map(base_name, listed)), _distinct_colours(), strict=False))
    return {name: shared[base_name(name)] for name in listed}


def _distinct_colours() -> Iterator[str]:
    """After the chosen ones, each hue is a golden section of the circle from the one before."""
    yield from _COLOURS
    for k in count():
        channels = hls_to_rgb((0.36 + k * _GOLDEN_SECTION) % 1, (0.22, 0.5, 0.35)[k % 3], 0.7)
        yield bytes(round(255 * x) for x in channels).hex()


def format_features(outcome: Outcome) -> Iterator[str]:
    """With codons, positions count bases.

    Jalview reads the name ``a/11-50`` as the sequence a, numbered from 11. Where that leaves two
    sequences with one name, they are given by their index.
    """
    written, width = outcome.alignment.names, CODON if outcome.settings.codons else 1
    ranges = list(map(stated_part, written))
    names = [x.whole if x else name for x, name in zip(ranges, written, strict=True)]
    offsets, uses = [x.first - 1 if x else 0 for x in ranges], Counter(names)
    # Jalview would take a `<` for HTML.
    features = [
        (" ".join(x.replace("<", "^").split()), k, span) for x, k, span in _features(outcome)
    ]
    for label, colour in colours_of(label for label, _, _ in features).items():
        yield f"{label}\t{colour}\n"
    for label, k, (start, end) in features:
        sequence = f"{names[k]}\t-1" if uses[names[k]] == 1 else f"ID_NOT_SPECIFIED\t{k}"
        first, last = offsets[k] + width * start + 1, offsets[k] + width * end
        yield f"{label}\t{sequence}\t{first}\t{last}\t{label}\n"


def _features(outcome: Outcome) -> Iterator[tuple[str, int, Span]]:
    alignment = outcome.alignment
    for site in alignment.sites:
        yield from ((site.constraint, k, span) for k, span in site.spans.items())
    for k, hit in outcome.domains:
        yield f"{hit.entry.accession} {hit.entry.name}", k, (hit.start, hit.end)
    for named in outcome.functional:
        for k, row in enumerate(alignment.rows):
            if row[named.column].upper() in named.expected:
                residue = named.column - row.count(GAP, 0, named.column)
                yield named.role, k, (residue, residue + 1)
