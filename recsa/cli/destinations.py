"""Where `recsa align` writes each family's files."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from recsa.cli.common import refuse_overwriting
from recsa.core.choices import ALIGNMENT_FORMATS, PRODUCTS
from recsa.core.errors import RecsaError
from recsa.core.textfiles import STDIN
from recsa.io.sequences.containers import families_in, is_structure
from recsa.io.sequences.fasta import family_name, has_sequence_extension
from recsa.options import Settings, files_in

_ALWAYS_IN_A_FOLDER = ("constraints.tsv", "candidates.tsv")


class Destination(NamedTuple):
    source: str
    part: str | None
    """Which family of the file, if it has several."""
    name: str
    format: str
    alignment: Path | None
    """None for standard output."""
    products: dict[str, Path]
    """The further files, by the names that they have in the workflow's results."""
    files: Sequence[Path] = ()
    """In place of the source, if the family has several."""


def plan_destinations(args: Namespace, settings: Settings) -> list[Destination]:
    if len(args.families) > 1 and not args.outdir:
        return _with_structures(args, settings)
    families = [family for source in args.families for family in _families(source)]
    if len(families) > 1 and not args.outdir:
        raise RecsaError(
            f"{args.families[0]}: it holds {len(families)} families, which need --outdir"
        )
    return destinations_of(families, args, settings)


def _with_structures(args: Namespace, settings: Settings) -> list[Destination]:
    """Structures are one family, with the sequences of one other file if there is one."""
    paths = list(map(Path, args.families))
    others = [path for path in paths if not is_structure(path)]
    if len(others) > 1 or STDIN in args.families:
        raise RecsaError("several families need --outdir")
    first = (others or paths)[0]
    (destination,) = destinations_of([(str(first), None, family_name(first))], args, settings)
    written = filter(None, [destination.alignment, *destination.products.values()])
    refuse_overwriting(written, args.families)
    return [destination._replace(files=paths)]


def destinations_of(
    families: Sequence[tuple[str, str | None, str]], args: Namespace, settings: Settings
) -> list[Destination]:
    """No two write one file, and none writes an input."""
    if getattr(args, "pymol.pml") and not settings.has_reference:
        raise RecsaError("--pymol needs --reference")
    destinations = [_destination(args, settings, *family) for family in families]
    writers: dict[Path, str] = {}
    for destination in destinations:
        for path in filter(None, [destination.alignment, *destination.products.values()]):
            if path in writers:
                raise RecsaError(
                    f"{writers[path]} and {destination.source} would both be written to {path}"
                )
            writers[path] = destination.source
    refuse_overwriting(writers, [*{x.source for x in destinations}, *files_in(vars(settings))])
    return destinations


def _families(source: str) -> list[tuple[str, str | None, str]]:
    """Each with its file, its part of that, and its name."""
    if source == STDIN:
        return [(source, None, "stdin")]
    found = families_in(Path(source))
    if not found:
        raise RecsaError(f"{source}: no file holds sequences")
    return [(source if x.path == Path(source) else str(x.path), x.part, x.name) for x in found]


def _destination(
    args: Namespace, settings: Settings, source: str, part: str | None, name: str
) -> Destination:
    alignment = args.output if args.output and str(args.output) != STDIN else None
    by_extension = {f".{extension}": kind for kind, extension in ALIGNMENT_FORMATS.items()}
    kind = args.format or by_extension.get(alignment.suffix.lower() if alignment else "", "fasta")
    beside = alignment.with_suffix("") if alignment else (args.outdir or Path()) / name
    if args.outdir:
        alignment = args.outdir / f"{name}.{ALIGNMENT_FORMATS[kind]}"
    unasked = {
        **dict.fromkeys(_ALWAYS_IN_A_FOLDER, args.outdir),
        "dropped.tsv": settings.keep_length,
        "columns.tsv": settings.is_trimmed,
        "homologs.tsv": settings.homologs,
    }
    products = {}
    for file_name in (*PRODUCTS, *unasked):
        asked = getattr(args, file_name, None)
        if isinstance(asked, Path) and has_sequence_extension(asked):
            flag = f"--{Path(file_name).stem} {asked}"
            raise RecsaError(f"{flag}: that is a sequence file's name; give the families first")
        if isinstance(asked, Path):
            products[file_name] = asked
        elif asked or unasked.get(file_name):
            products[file_name] = beside.with_name(f"{beside.name}.{file_name}")
    return Destination(source, part, name, kind, alignment, products)
