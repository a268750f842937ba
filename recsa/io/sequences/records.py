"""A file's records as it has them, whatever its format."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from recsa.core.errors import RecsaError, listing
from recsa.core.markup import Line, parse_markup
from recsa.core.messages import warn
from recsa.core.textfiles import STDIN, Source, is_path, iter_lines, source_name
from recsa.io.sequences.containers import (
    JOINABLE,
    Part,
    is_zip,
    parts_of,
    split_families,
    structures_in,
)
from recsa.io.sequences.fasta import RawRecord, parse_fasta
from recsa.io.sequences.foreign import held_lines, parse_foreign
from recsa.io.sequences.recognition import CLUSTERS, HEAD_LINES, STRUCTURES, recognize
from recsa.io.sequences.structures import chains_as_records, parse_chains
from recsa.options import Input

_ANNOTATION = re.compile(r"(ss|sa|aa)_(pred|conf|dssp)")
"""The names of HH-suite's records of structure."""
_COLABFOLD_LINE = re.compile(r"#\d+(,\d+)*\s+\d+(,\d+)*")
LOOK_AHEAD = 1000


class Records(NamedTuple):
    source: str
    entries: Iterable[RawRecord]
    is_a3m: bool = False
    is_literal: bool = False
    """Whether the letters are to be taken as they are, in their own case."""
    markup: Sequence[Line] = ()


def name_of(source: Input) -> str:
    """What messages call it. Python's own objects have no name."""
    if isinstance(source, Records):
        return source.source
    if _are_files(source):
        return listing(list(map(str, source)), 3)
    return source_name(source) if is_path(source) else ""


def _are_files(source: Input) -> bool:
    """Several paths are one family. In a list, a `str` is a sequence."""
    is_list = isinstance(source, list | tuple) and bool(source)
    return is_list and all(isinstance(x, PathLike) for x in source)


def raw_records(
    path: Input, part: str | None = None, *, aligned: bool = False, pooled: bool = False
) -> Records:
    """Those of one family: the file's only one, or its `part`. With `pooled`, those of all.

    In a file that is known to be `aligned`, a dot is always a gap.
    """
    if isinstance(path, Records):
        return path
    if _are_files(path):
        return Records(name_of(path), _of_files(path, aligned))
    source = source_name(path)
    if path != STDIN and Path(path).is_dir() and (files := structures_in(Path(path))):
        if skipped := [x.name for x in sorted(Path(path).glob("[!.]*")) if x not in files]:
            warn(f"{source}: skipped, for being no structures: {listing(skipped, 20)}")
        return Records(source, _of_files(files, aligned))
    if part is None and (path == STDIN or not is_zip(Path(path))):
        return _parsed(source, Path(path).name, iter_lines(path), aligned, pooled)
    parts = parts_of(Path(path))
    if part is not None and part not in parts:
        raise RecsaError(f"{source}: it no longer has the family {part}")
    return _joined(source, [parts[part]] if part else list(parts.values()), aligned, pooled)


def _of_files(paths: Iterable[Source], aligned: bool) -> Iterator[RawRecord]:
    for path in paths:
        for entry in raw_records(path, aligned=aligned).entries:
            yield entry._replace(where=f"{entry.where} of {Path(path).name}")


def _joined(source: str, parts: list[Part], aligned: bool, pooled: bool) -> Records:
    if len(parts) == 1:
        return _parsed(*parts[0], aligned, pooled)
    if not pooled:
        raise RecsaError(
            f"{source}: it holds {len(parts)} families where one is expected; 'recsa align"
            " --outdir' and the workflow's 'families' take such a file"
        )
    return Records(source, (x for own in parts for x in _parsed(*own, aligned, pooled).entries))


def _parsed(
    source: str, file_name: str, text: Iterable[str], aligned: bool, pooled: bool
) -> Records:
    lines, head, filled = iter(text), list[str](), list[str]()
    while not filled and (more := list(islice(lines, HEAD_LINES))):
        head, filled = [""] * len(head) + more, [line.strip() for line in more if line.strip()]
    if not filled:
        raise RecsaError(f"{source}: the file is empty")
    kind = recognize(filled)
    if kind == "fasta":
        _refuse_lookalikes(filled, source)
        entries = _without_annotations(parse_fasta(chain(head, lines), source), source)
        is_a3m = ".a3m" in file_name.lower() or bool(_COLABFOLD_LINE.fullmatch(filled[0]))
        is_a3m |= bool(_ANNOTATION.match(filled[0][1:]))
        return Records(
            source, entries if aligned or is_a3m else with_stops(entries, source), is_a3m
        )
    held = held_lines(chain(head, lines), source)
    if kind in STRUCTURES:
        chains = parse_chains(kind, held, source)
        return Records(source, chains_as_records(chains, source, file_name))
    pieces = split_families(kind, held) if kind in (*JOINABLE, CLUSTERS) else []
    if len(pieces) > 1 or kind == CLUSTERS:
        return _joined(source, [Part(source, file_name, own) for _, own in pieces], aligned, pooled)
    markup = parse_markup(held) if kind == "stockholm" else ()
    return Records(source, parse_foreign(kind, held, source), markup=markup)


def _refuse_lookalikes(head: list[str], source: str) -> None:
    if head[0].startswith(("<", '{"')):
        raise RecsaError(f"{source}: this is a web page or a server's message, not FASTA")
    is_cd_hit = head[0] == ">Cluster 0" and any("aa, >" in line for line in head[1:2])
    is_orthofinder_1 = any(re.match(r"OG\d+\t", line) for line in head[1:2])
    if is_cd_hit or is_orthofinder_1 or re.match(r'"?(Orthogroup|HOG)"?[\t,;]|OG\d+: ', head[0]):
        raise RecsaError(
            f"{source}: this lists families and has no sequences; give it to 'recsa run' as"
            " --families, with --sequences"
        )


def _without_annotations(entries: Iterable[RawRecord], source: str) -> Iterator[RawRecord]:
    for entry in entries:
        if _ANNOTATION.fullmatch(entry.name):
            warn(f"{source}: skipped {entry.name}, which is an annotation")
        else:
            yield entry


def dots_are_stops(entries: Iterable[RawRecord], source: str) -> bool:
    """gffread writes a stop as a dot. An alignment has dashes, or rows of one length.

    But in no alignment does every row end in one gap, as whole genes all end in a stop.
    """
    texts = [entry.text for entry in entries]
    has_dashes, is_ragged = any("-" in x for x in texts), len(set(map(len, texts))) > 1
    all_end_in_one = all(x.endswith(".") and not x.endswith("..") for x in texts)
    if not has_dashes and (len(texts) == 1 or is_ragged or all_end_in_one):
        return True
    if (is_ragged or not has_dashes) and any("." in x.rstrip(".") and "-" not in x for x in texts):
        warn(
            f"{source}: a '.' may be a stop or a gap here, and is taken for a gap; write stops as"
            " '*', or gaps as '-'"
        )
    return False


def with_stops(entries: Iterable[RawRecord], source: str) -> Iterator[RawRecord]:
    """Write dots as `*` if they are stops. A long file is judged by its first records."""
    rest = iter(entries)
    first = list(islice(rest, LOOK_AHEAD))
    if not dots_are_stops(first, source):
        yield from chain(first, rest)
        return
    for entry in chain(first, rest):
        has_stops = "." in entry.text and "-" not in entry.text
        yield entry._replace(text=entry.text.replace(".", "*")) if has_stops else entry
