"""One pairwise alignment as text for people, or as JSON."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate

from recsa.core.sequences import GAP, Span
from recsa.engine.motifs.motif import Motif
from recsa.engine.pairwise.results import PairAlignment
from recsa.io.tables import format_json, format_number

_WIDTH = 60


def format_pair_text(
    pair: PairAlignment,
    names: Sequence[str],
    motifs: Sequence[Motif],
    free_score: float,
    operations: Mapping[str, int],
) -> Iterator[str]:
    """The scores, then the rows, wrapped, with `|` between equal residues and `*` under motifs."""
    yield f"score: {format_number(pair.score)}\n"
    if motifs:
        cost = format_number(free_score - pair.score)
        yield f"free score: {format_number(free_score)} (the constraints cost {cost})\n"
    if operations:
        yield f"max operations: {', '.join(f'{n} {label}' for label, n in operations.items())}\n"
    marks = [" "] * len(pair.rows[0])
    for motif, spans, (first, stop) in zip(motifs, pair.spans, _columns(pair), strict=True):
        places = (f"{name} {s + 1}-{e}" for name, (s, e) in zip(names, spans, strict=True))
        yield f"{motif.name}: {', '.join(places)}, columns {first + 1}-{stop}\n"
        marks[first:stop] = "*" * (stop - first)
    bars = "".join("|" if x == y else " " for x, y in zip(*pair.rows, strict=True))
    name_width = max(map(len, names))
    number_width = len(str(max(end for _, end in pair.extent) + 1))
    indent = " " * (name_width + number_width + 2)
    shown = [start for start, _ in pair.extent]
    for at in range(0, len(bars), _WIDTH):
        lines = []
        for side, name in enumerate(names):
            piece, start = pair.rows[side][at : at + _WIDTH], shown[side]
            shown[side] += len(piece) - piece.count(GAP)
            first = min(start + 1, shown[side])
            lines.append(f"{name:{name_width}} {first:{number_width}} {piece} {shown[side]}")
        lines.insert(1, indent + bars[at : at + _WIDTH])
        if "*" in marks[at : at + _WIDTH]:
            lines.append(indent + "".join(marks[at : at + _WIDTH]))
        yield "\n" + "".join(line.rstrip() + "\n" for line in lines)


def format_pair_json(
    pair: PairAlignment,
    names: Sequence[str],
    motifs: Sequence[Motif],
    free_score: float,
    operations: Mapping[str, int],
) -> str:
    def inclusive(span: Span) -> list[int]:
        return [span[0] + 1, span[1]]

    constraints = [
        {"constraint": motif.name, "spans": [*map(inclusive, spans)], "columns": inclusive(columns)}
        for motif, spans, columns in zip(motifs, pair.spans, _columns(pair), strict=True)
    ]
    return format_json(
        {
            "names": names,
            "score": pair.score,
            "free_score": free_score,
            "rows": pair.rows,
            "extent": [*map(inclusive, pair.extent)],
            "constraints": constraints,
        }
        | ({"max_operations": operations} if operations else {})
    )


def _columns(pair: PairAlignment) -> list[Span]:
    """The run of columns that holds each motif."""
    sides = (
        accumulate((char != GAP for char in row), initial=start)
        for row, (start, _) in zip(pair.rows, pair.extent, strict=True)
    )
    column = {point: k for k, point in enumerate(zip(*sides, strict=True))}
    return [(column[a[0], b[0]], column[a[1], b[1]]) for a, b in pair.spans]
