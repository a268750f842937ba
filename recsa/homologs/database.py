"""Searches a FASTA file for a family's relatives, a chunk at a time, unless it would not gain."""

import zlib
from collections.abc import Iterator, Sequence

from pyhmmer import easel

from recsa.distinct import Distinct
from recsa.errors import RecsaError
from recsa.homologs.constants import CLOSE, DATABASE_CHUNK, DEEP
from recsa.homologs.relatives import Homologs, chosen
from recsa.homologs.search import AMINO, Block, find_relatives
from recsa.merging.task import free_pairs
from recsa.pairwise.options import Options
from recsa.profiles.hmms import LONGEST_TARGET
from recsa.scoring import default_scoring
from recsa.sequences import Record, are_nucleic
from recsa.textfiles import Source, open_unpacked


def find_homologs(everyone: Sequence[Record], database: Source, threads: int) -> Homologs:
    records = Distinct.of(everyone).records
    if reason := _needless(records):
        return Homologs({}, f"no homologs were sought, as {reason}")
    found = find_relatives(records, blocks_of(database), threads)
    used = {records[k].residues.upper(): some for k, x in found.items() if (some := chosen(x))}
    count = len({relative.name for some in used.values() for relative in some})
    informed = sum(record.residues.upper() in used for record in everyone)
    note = f"{count} homologs inform {informed} of {len(everyone)} sequences"
    return Homologs(used, note if used else "no homolog was found")


def _needless(records: Sequence[Record]) -> str:
    if are_nucleic(records):
        return "this is DNA or RNA"
    if len(records) > DEEP:
        return f"a family of over {DEEP} distinct sequences is deep enough not to gain"
    pairs = free_pairs(records, "fast", Options(default_scoring()))
    is_close = len(records) < 2 or pairs.median_identity() > CLOSE
    return "the family is close enough not to gain" if is_close else ""


def blocks_of(path: Source) -> Iterator[Block]:
    """HMMER reads it, as that is several times quicker than our own reader."""
    try:
        with (
            open_unpacked(path) as stream,
            easel.SequenceFile(stream, "fasta", digital=True, alphabet=AMINO) as file,
        ):
            while block := file.read_block(residues=DATABASE_CHUNK):
                usable = (x for x in block if 0 < len(x) <= LONGEST_TARGET)
                yield easel.DigitalSequenceBlock(AMINO, usable)
    except (OSError, EOFError, ValueError, RuntimeError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise RecsaError(f"{path}: cannot be read as protein FASTA: {cause}") from None


def check_database(path: Source) -> None:
    """By its first chunk, before any work."""
    block = next(blocks_of(path), ())
    records = [
        Record(x.name, x.textize().sequence.replace("-", "").replace("~", "")) for x in block
    ]
    if not records or are_nucleic(records):
        found = "DNA or RNA" if records else "no sequence"
        raise RecsaError(f"{path}: it has {found}, and homologs are proteins")
