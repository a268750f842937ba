"""Where `recsa align` writes each family's files."""

from argparse import Namespace
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from recsa.choices import ALIGNMENT_FORMATS, PRODUCTS
from recsa.cli.common import refuse_overwriting
from recsa.errors import RecsaError
from recsa.formats.containers import families_in
from recsa.formats.fasta import has_sequence_extension
from recsa.textfiles import STDIN, Source

_ALWAYS_IN_A_FOLDER = ("constraints", "candidates")


class Destination(NamedTuple):
    source: str
    part: str | None
    """Which family of the file, if it has several."""
    name: str
    format: str
    alignment: Path | None
    """None for standard output."""
    products: dict[str, Path]
    dropped: Path | None
    """For the residues that `--keep-length` leaves out."""
    columns: Path | None
    """For the columns that `--trim` keeps."""
    homologs: Path | None
    """For those that were used."""


def plan_destinations(args: Namespace) -> list[Destination]:
    if len(args.families) > 1 and not args.outdir:
        raise RecsaError("several families need --outdir")
    families = [family for source in args.families for family in _families(source)]
    if len(families) > 1 and not args.outdir:
        raise RecsaError(
            f"{args.families[0]}: it holds {len(families)} families, which need --outdir"
        )
    destinations = [_destination(args, *family) for family in families]
    named = [text for kind, text in args.constraints if kind in ("nfa", "bind")]
    others = (
        args.prosite,
        args.add_to,
        args.guide_tree,
        args.matrix,
        args.sites,
        args.homologs,
        *args.seeds,
        *args.libraries,
    )
    _check_paths(destinations, [*{x.source for x in destinations}, *named, *others])
    return destinations


def destination_of_merged(args: Namespace) -> Destination:
    destination = _destination(
        Namespace(**vars(args), keep_length=False, homologs=None),
        args.alignments[0],
        None,
        "merged",
    )
    _check_paths([destination], [*args.alignments, args.matrix])
    return destination


def _check_paths(destinations: Sequence[Destination], inputs: Iterable[Source | None]) -> None:
    writers: dict[Path, str] = {}
    for destination in destinations:
        paths = (
            destination.alignment,
            destination.dropped,
            destination.columns,
            destination.homologs,
            *destination.products.values(),
        )
        for path in filter(None, paths):
            if path in writers:
                raise RecsaError(
                    f"{writers[path]} and {destination.source} would both be written to {path}"
                )
            writers[path] = destination.source
    refuse_overwriting(writers, inputs)


def _families(source: str) -> list[tuple[str, str | None, str]]:
    """Each with its file, its part of that, and its name."""
    if source == STDIN:
        return [(source, None, "stdin")]
    found = families_in(Path(source))
    if not found:
        raise RecsaError(f"{source}: no file holds sequences")
    return [(source if x.path == Path(source) else str(x.path), x.part, x.name) for x in found]


def _destination(args: Namespace, source: str, part: str | None, name: str) -> Destination:
    alignment = args.output if args.output and str(args.output) != STDIN else None
    by_extension = {f".{extension}": kind for kind, extension in ALIGNMENT_FORMATS.items()}
    kind = args.format or by_extension.get(alignment.suffix.lower() if alignment else "", "fasta")
    beside = alignment.with_suffix("") if alignment else (args.outdir or Path()) / name
    if args.outdir:
        alignment = args.outdir / f"{name}.{ALIGNMENT_FORMATS[kind]}"
    products = {}
    for product, file_name in PRODUCTS.items():
        asked = getattr(args, f"write_{product}")
        if isinstance(asked, Path):
            if has_sequence_extension(asked):
                raise RecsaError(
                    f"--{product} {asked}: that is a sequence file's name; give the families first"
                )
            products[product] = asked
        elif asked or (args.outdir and product in _ALWAYS_IN_A_FOLDER):
            products[product] = beside.with_name(f"{beside.name}.{file_name}")
    dropped = beside.with_name(f"{beside.name}.dropped.tsv") if args.keep_length else None
    columns = (
        None
        if args.trim is args.trim_gaps is None
        else beside.with_name(f"{beside.name}.columns.tsv")
    )
    homologs = beside.with_name(f"{beside.name}.homologs.tsv") if args.homologs else None
    return Destination(source, part, name, kind, alignment, products, dropped, columns, homologs)
