"""The one table of options.

Each field of `Settings` is an option. Its flag, its config key, its column in the families sheet,
its place in the schemas and its Python keyword all come from that field. So does what the workflow
redoes when the option changes.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import partial
from typing import Any, NamedTuple

from recsa.core.choices import ALGORITHMS, ALIGNMENT_FORMATS, DEVICES, LARGEST_SCORE, STRATEGIES
from recsa.core.errors import RecsaError
from recsa.core.kinds import (
    CONSTRAINTS,
    COUNT,
    FILE,
    FILE_AND_CHAIN,
    FILES,
    NAME_OR_FILE,
    POSITIVE,
    SHARE,
    SIZE,
    SWITCH,
    Kind,
    choice,
    file_and_chain,
    number,
    text,
    words,
)
from recsa.core.names import find_reference
from recsa.core.sequences import MAX_LENGTH, Record

Input = Any
"""A file's path; or from Python, an object with such content."""


class Option(NamedTuple):
    default: Any
    kind: Kind
    purpose: str
    topic: str
    """The heading that it is listed under."""
    stage: str
    """The first of the workflow's stages that needs it."""
    in_sheet: bool = False
    """Whether it can differ by family."""
    needs: str = ""
    """Another option, without which it does nothing."""
    when_merging: bool = False
    """Whether it counts where whole alignments are merged."""


def _option(default: Any, kind: Kind, purpose: str, **traits: Any) -> Any:
    return field(default=default, metadata={"option": Option(default, kind, purpose, **traits)})


# Each topic, with the traits that most of its options have.
WORKFLOW = "workflow only"
_reading = partial(_option, topic="reading", stage="scan", when_merging=True)
_dna = partial(_option, topic="DNA", stage="scan")
_known = partial(_option, topic="what is known", stage="scan", in_sheet=True)
_library = partial(_option, topic="libraries", stage="library")
_picking = partial(_option, topic="picking constraints", stage="pick")
_scoring = partial(_option, topic="scores", stage="pairs", when_merging=True)
_method = partial(_option, topic="method", stage="pairs", when_merging=True)
_output = partial(_option, topic="output", stage="report", in_sheet=True, when_merging=True)
_workflow = partial(_option, topic=WORKFLOW, stage="", when_merging=True)

_COST = number(0, LARGEST_SCORE, metavar="COST")
_SCORE = number(-LARGEST_SCORE, LARGEST_SCORE, metavar="SCORE")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """A value for every option."""

    empty_records: str = _reading(
        "error",
        choice("empty_records", "error", "skip"),
        "what to do with a record without residues",
    )
    duplicate_names: str = _reading(
        "error",
        choice("duplicate_names", "error", "skip", "rename"),
        "what to do with a record whose name is taken",
    )

    adjust_direction: bool = _dna(False, SWITCH, "turn DNA that is on the other strand")
    codons: bool = _dna(False, SWITCH, "align coding DNA as protein, and give a codon alignment")
    genetic_code: int = _dna(
        1, COUNT, "the number of NCBI's translation table", needs="codons", in_sheet=True
    )
    bad_codons: str = _dna(
        "error",
        choice("bad_codons", "error", "skip", "mask"),
        "what to do with a gene that has a frameshift or an inner stop",
        needs="codons",
    )
    final_stops: str = _dna(
        "keep",
        choice("final_stops", "keep", "drop"),
        "what to do with stop codons; codeml and IQ-TREE need drop",
        needs="codons",
        stage="report",
    )

    sites: Input = _known(
        None, FILE, "residues that you know: a table, UniProt's features, or a list like K72,R175H"
    )
    seed: Sequence[Input] = _known((), FILES, "a trusted alignment of parts of some members")
    domain: str | None = _known(
        None, text("DOMAIN"), "align only this domain: a library's ACCESSION, or NAME:START-END"
    )
    homologs: str | None = _known(
        None,
        FILE,
        "a protein FASTA file in which to look for relatives",
        stage="homologs",
        in_sheet=False,
        when_merging=True,
    )
    gather: int | None = _known(
        None, COUNT, "make up to this many of those relatives members", needs="homologs"
    )
    min_identity: float = _known(
        0.2, SHARE, "a relative is at least this identical to a given sequence", needs="gather"
    )
    max_identity: float = _known(
        0.95, SHARE, "a relative is at most this identical to any other member", needs="gather"
    )
    min_coverage: float = _known(
        0.6, SHARE, "a relative matches at least this share of the reference", needs="gather"
    )
    add_to: Input = _known(None, FILE, "add the sequences to this alignment")
    keep_length: bool = _known(
        False,
        SWITCH,
        "add no columns, and list the residues that this leaves out",
        needs="add_to",
        stage="merge",
    )
    merge: Sequence[Input] = _known(
        (), FILES, "take the input as an alignment, and merge it with this one", when_merging=True
    )
    guide_tree: Input = _known(None, FILE, "align along this Newick tree", stage="merge")

    prosite: Input = _library(
        None, FILE, "a prosite.dat or a table of patterns; for the workflow, also download or none"
    )
    library: Sequence[Input] = _library((), FILES, "a further library, such as Pfam's HMMs")
    profiles: bool = _library(True, SWITCH, "use the libraries' profiles as well as their patterns")

    constraints: Sequence[Any] = _picking(
        (), CONSTRAINTS, "your own constraints, in sequence order", in_sheet=True
    )
    force: Sequence[str] = _picking(
        (),
        words("ACCESSION"),
        "treat this library entry as a constraint of your own",
        stage="scan",
        in_sheet=True,
    )
    exclude: Sequence[str] = _picking(
        (), words("ACCESSION"), "never bind this library entry", in_sheet=True
    )
    quorum: float = _picking(
        1, SHARE, "the share of the family that each of your constraints must bind", in_sheet=True
    )
    mismatches: int = _picking(
        0,
        number(0, 5, whole=True),
        "bind a sequence that misses a pattern by up to this many residues",
        in_sheet=True,
    )
    max_chance: float = _picking(
        0.01, number(0), "ignore a library pattern that a random protein has this often"
    )
    min_carriers: int = _picking(2, COUNT, "a library site needs this many sequences")
    min_share: float = _picking(0, SHARE, "a library site needs this share of the family")

    matrix: Input = _scoring(
        "",
        NAME_OR_FILE,
        "a Biopython matrix or a matrix file, in place of BLOSUM62 and the learned scores",
        in_sheet=True,
    )
    match: float | None = _scoring(None, _SCORE, "in place of a matrix, the score of equal letters")
    mismatch: float | None = _scoring(
        None, _SCORE, "in place of a matrix, the score of different letters"
    )
    gap_open: float = _scoring(11, _COST, "the cost of a gap's first residue", in_sheet=True)
    gap_extend: float = _scoring(
        1, _COST, "the cost of each further residue of a gap", in_sheet=True
    )
    algorithm: str = _scoring(
        "auto",
        choice("algorithm", *ALGORITHMS),
        "the algorithm for pairs; all give the same alignment",
    )

    strategy: str = _method(
        "auto",
        choice("strategy", *STRATEGIES),
        "accurate is for hundreds of sequences, and fast for thousands",
        in_sheet=True,
        when_merging=False,
    )
    learned_scores: bool = _method(True, SWITCH, "add the learned scores to BLOSUM62")
    language_model: str | None = _method(
        None,
        text("NAME"),
        "let ESM-2 inform the alignment: esm2-8m, esm2-35m, esm2-150m, esm2-650m, or a folder",
        stage="embed",
    )
    device: str = _method(
        "auto",
        choice("device", *DEVICES),
        "where the model runs; auto takes a GPU if there is one",
        needs="language_model",
        stage="embed",
    )
    max_memory: str | int | None = _method(
        None, SIZE, "refuse a family that needs more memory than this, such as 4G", stage="embed"
    )
    threads: int = _method(1, COUNT, "the most threads to use", stage="")

    reference: str | None = _output(
        None,
        text("NAME"),
        "give positions in this member's numbering too, and put it first in A2M and A3M",
    )
    query: str | None = _output(None, text("NAME"), "the older name of reference")
    first_number: int | None = _output(
        None,
        number(-MAX_LENGTH, MAX_LENGTH, whole=True),
        "the number of the reference's first residue, as for a mature protein",
        needs="reference",
        stage="scan",
    )
    structure: str | None = _output(
        None,
        FILE_AND_CHAIN,
        "take the reference's numbers, helices and strands from this PDB or mmCIF file",
        needs="reference",
        stage="scan",
    )
    trim: float | None = _output(
        None, SHARE, "leave out the columns whose confidence is under this"
    )
    trim_gaps: float | None = _output(
        None, SHARE, "leave out the columns in which more than this share of the rows have a gap"
    )
    trim_ends: float | None = _output(
        None, SHARE, "like trim_gaps, but only at either end, up to the first column that stays"
    )

    families: str | None = _workflow(
        None, text("PATH"), "a sheet, a folder, a file of sequences, or a table of ids"
    )
    sequences: str | None = _workflow(
        None, text("PATH"), "the FASTA file, or folder of them, that a table of ids refers to"
    )
    prosite_url: str = _workflow(
        "https://ftp.expasy.org/databases/prosite/prosite.dat",
        text("URL"),
        "what `prosite: download` fetches",
    )
    formats: Sequence[str] = _workflow(
        (), words("FORMAT", ALIGNMENT_FORMATS), "further formats of each alignment", stage="report"
    )
    pymol: bool = _workflow(True, SWITCH, "write a PyMOL script for the reference", stage="report")
    distances: bool | None = _workflow(
        None,
        SWITCH,
        "write distances.tsv; by default, families of up to 500 sequences get it",
        stage="report",
    )
    pair_job_seconds: float = _workflow(
        30, POSITIVE, "a family whose pairs take more seconds is split over several jobs"
    )

    @property
    def is_trimmed(self) -> bool:
        return any(x is not None for x in (self.trim, self.trim_gaps, self.trim_ends))

    @property
    def reference_name(self) -> str | None:
        return self.reference or self.query

    @property
    def has_reference(self) -> bool:
        return bool(self.reference_name or self.gather)

    def reference_in(self, records: Sequence[Record]) -> int | None:
        """Where relatives are gathered it is the first sequence, unless another is named."""
        if self.gather and not self.reference_name:
            return 0
        return find_reference(self.reference_name, records)


OPTIONS: dict[str, Option] = {x.name: x.metadata["option"] for x in fields(Settings)}
FAMILY_OPTIONS = [name for name, option in OPTIONS.items() if option.topic != WORKFLOW]
"""Those that the command and Python have too."""
MERGE_OPTIONS = [x for x in FAMILY_OPTIONS if OPTIONS[x].when_merging and x != "merge"]


def read_values(values: Mapping[str, Any]) -> dict[str, Any]:
    """Check the values that a user gave, and put each in its usual form. None is the default."""
    found = {}
    for name, value in values.items():
        option = OPTIONS[name]
        try:
            found[name] = option.default if value is None else option.kind.read(value)
        except RecsaError:
            raise
        except (TypeError, ValueError):
            raise RecsaError(f"{name} must be {option.kind.wanted}, not {value!r}") from None
    return found


def is_set(name: str, value: Any) -> bool:
    """Whether the value is another than the default."""
    if isinstance(value, list | tuple):
        return len(value) > 0
    if isinstance(value, str | int | float):
        return value not in ("", OPTIONS[name].default)
    return value is not None


def without_effect(values: Mapping[str, Any], spell: Callable[[str], str] = str) -> dict[str, str]:
    """The options that are set and can do nothing, each with a message that says why."""
    found, values = {}, {**values, "reference": values.get("reference") or values.get("query")}
    for name, option in OPTIONS.items():
        if not is_set(name, value := values.get(name)):
            continue
        is_met = values.get(option.needs) or (option.needs == "reference" and values.get("gather"))
        if option.needs and (not is_met or option.needs in found):
            found[name] = f"{spell(name)} needs {spell(option.needs)}"
        elif values.get("merge") and not option.when_merging:
            found[name] = f"{spell(name)} does nothing where alignments are merged"
        elif name == "query" and values.get("reference") not in (None, "", value):
            found[name] = f"{spell(name)} is the older name of {spell('reference')}; give only one"
        elif name == "first_number" and values.get("structure"):
            found[name] = f"{spell(name)} does nothing where {spell('structure')} gives the numbers"
    return found


def settings_of(values: Mapping[str, Any], spell: Callable[[str], str] = str) -> Settings:
    """From values that have been read. `spell` gives an option's name as the user writes it."""
    for message in without_effect(values, spell).values():
        raise RecsaError(message)
    return Settings(**values)


def files_in(values: Mapping[str, Any], names: Iterable[str] = OPTIONS) -> list[str]:
    """The paths that these options name. A matrix's name may be among them."""
    paths = []
    for name in (name for name in names if values.get(name)):
        kind, value = OPTIONS[name].kind, values[name]
        if kind is CONSTRAINTS:
            paths += [path for its_kind, path in value if its_kind in ("nfa", "bind")]
        elif kind is FILE_AND_CHAIN:
            paths.append(file_and_chain(value)[0])
        elif kind in (FILE, FILES, NAME_OR_FILE):
            paths += value if kind is FILES else [value]
    return paths
