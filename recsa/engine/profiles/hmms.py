"""Profile HMMs in HMMER's format, such as Pfam's. HMMER finds their hits."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from recsa.core.errors import RecsaError
from recsa.core.sequences import GAP, Record
from recsa.core.textfiles import is_packed, open_unpacked, text_of
from recsa.engine.profiles.profile import CutOff, Profile
from recsa.runtime.parallel import Workers

DEFAULT_BITS = 27.0
"""For a model without a gathering threshold. It is the one that Pfam's start from."""
LONGEST_TARGET = 100_000
"""HMMER's limit."""

_MODELS_A_CALL = 64
_NO_TABLES: Any = None


def digital(name: str, residues: str) -> Any:
    """A protein as HMMER's `DigitalSequence`, with each stop as X."""
    from pyhmmer import easel

    text = easel.TextSequence(name=name, sequence=residues.upper().replace("*", "X"))
    return text.digitize(easel.Alphabet.amino())


@dataclass(frozen=True, eq=False)
class Hmm(Profile):
    """Picking takes it for a profile. Its scores stay with HMMER, and its cut-offs are in bits."""

    length: int = 0

    @staticmethod
    def of(accession: str, name: str, description: str, length: int, bits: float) -> "Hmm":
        cut_offs = (CutOff(round(bits), None, ""),) * 2
        return Hmm(
            accession, name, description, False, (), None, None, cut_offs, (), _NO_TABLES, length
        )

    def __len__(self) -> int:
        return self.length

    @property
    def text(self) -> str:
        return f"HMM of {self.length} positions"


class HmmDomain(NamedTuple):
    sequence: int
    model: Hmm
    start: int
    end: int
    bits: float
    alignment: str
    posteriors: str
    """HMMER's digit for each position, or `*` from 0.95; a dot where it has no residue."""


def read_models(path: str) -> Iterator[Any]:
    """HMMER's own, each with a gathering threshold."""
    from pyhmmer import plan7

    try:
        with Path(path).open("rb") as stream, ExitStack() as stack:
            source = stack.enter_context(open_unpacked(path)) if is_packed(stream.read(8)) else path
            for model in stack.enter_context(plan7.HMMFile(source, db=False)):
                for field in ("name", "accession", "description"):
                    setattr(model, field, text_of(model, field) or None)
                if not model.alphabet.is_amino():
                    raise RecsaError(f"{model.name} is for nucleotides")
                if not _has_only_numbers(model):
                    raise RecsaError(f"the model {model.name} has a value that is no number")
                if not model.cutoffs.gathering_available():
                    model.cutoffs.gathering = DEFAULT_BITS, DEFAULT_BITS
                yield model
    except (OSError, EOFError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise RecsaError(f"{path}: cannot be read as HMMER's models: {cause}") from None


def _has_only_numbers(model: Any) -> bool:
    import numpy as np

    tables = model.match_emissions, model.insert_emissions, model.transition_probabilities
    others = model.evalue_parameters.as_vector(), model.cutoffs.as_vector(), model.composition or ()
    return all(np.isfinite(np.asarray(values)).all() for values in (*tables, *others))


def optimized(model: Any) -> Any:
    from pyhmmer import plan7

    return model.to_profile(plan7.Background(model.alphabet)).to_optimized()


@dataclass(frozen=True, eq=False)
class Hmms:
    """Those of some files, in their order."""

    paths: tuple[str, ...] = ()
    models: tuple[Hmm, ...] = ()
    at_hand: tuple[Any, ...] = ()
    """HMMER's forms of them. Without these, the files are read again on first use."""

    @cached_property
    def _loaded(self) -> dict[Hmm, Any]:
        loaded = self.at_hand or [optimized(x) for path in self.paths for x in read_models(path)]
        if [x.M for x in loaded] != list(map(len, self.models)):
            raise RecsaError(
                f"{', '.join(self.paths)}: the models have changed since they were read"
            )
        return dict(zip(self.models, loaded, strict=True))

    def domains(
        self, records: Sequence[Record], threads: int, only: Collection[Profile] | None = None
    ) -> list[HmmDomain]:
        """Those of `hmmsearch --cut_ga`: by sequence, then in the models' order, then from left to
        right.
        """
        from pyhmmer import easel, plan7

        amino = easel.Alphabet.amino()
        models = [x for x in self.models if only is None or x in only]
        if not models or not records:
            return []
        if long := [record.name for record in records if len(record) > LONGEST_TARGET]:
            raise RecsaError(
                f"{long[0]}: HMMER takes no sequence of over {LONGEST_TARGET:,} residues"
            )
        texts = (
            easel.TextSequence(name=str(k), sequence=x.residues.upper())
            for k, x in enumerate(records)
        )
        chunk = easel.DigitalSequenceBlock(amino, (x.digitize(amino) for x in texts))
        loaded = self._loaded

        def search(some: Sequence[Hmm]) -> list[HmmDomain]:
            pipeline = plan7.Pipeline(amino, bit_cutoffs="gathering")
            return [
                _domain(int(hit.name), model, domain)
                for model in some
                for hit in pipeline.search_hmm(loaded[model], chunk).reported
                for domain in hit.domains.reported
            ]

        with Workers(threads) as workers:
            parts = [
                models[at : at + _MODELS_A_CALL] for at in range(0, len(models), _MODELS_A_CALL)
            ]
            found = [domain for some in workers.map(search, parts) for domain in some]
        # HMMER gives the rest of the order.
        return sorted(found, key=lambda domain: domain.sequence)


def _domain(sequence: int, model: Hmm, found: Any) -> HmmDomain:
    aligned = found.alignment
    before, after = aligned.hmm_from - 1, len(model) - aligned.hmm_to
    matched = zip(aligned.posterior_probabilities, aligned.hmm_sequence, strict=True)
    posteriors = "." * before + "".join(digit for digit, x in matched if x != ".") + "." * after
    # A stop has no lower case, so an inserted one would pass for a position's residue.
    letters = zip(aligned.target_sequence, aligned.hmm_sequence, strict=True)
    alignment = (
        GAP * before + "".join("x" if (x, y) == ("*", ".") else x for x, y in letters) + GAP * after
    )
    return HmmDomain(
        sequence,
        model,
        aligned.target_from - 1,
        aligned.target_to,
        found.score,
        alignment,
        posteriors,
    )
