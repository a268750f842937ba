import random
from pathlib import Path

import numpy as np
import pytest

from generators import AMINO_ACIDS, genes, mutated, sequence, write_fasta
from recsa import Motif
from recsa.core import flat, rows
from recsa.core.distinct import Distinct
from recsa.core.flat import Spans, chunks, first_from
from recsa.core.members import Sequences
from recsa.core.sequences import ALPHABET, Record, are_nucleic, as_records
from recsa.engine.motifs.targets import target_of
from recsa.engine.pairwise.chains import list_spans, spans_in


@pytest.fixture
def small_chunks(monkeypatch):
    """So that small families cross their edges."""
    monkeypatch.setattr(flat, "AT_ONCE", 50)
    monkeypatch.setattr(rows, "_CHARACTERS_AT_ONCE", 200)


@pytest.mark.usefixtures("small_chunks")
def test_a_family_agrees_with_its_records():
    rng = random.Random(1)
    for _ in range(100):
        texts = [sequence(rng, "AZa*", 0, 4) for _ in range(rng.randint(1, 40))]
        texts += genes(rng, rng.choice([0, 1, 30]), 12).values()
        rng.shuffle(texts)
        records = as_records(texts)
        family = Sequences([x.name for x in records], texts, [""] * len(texts))
        assert list(family) == records
        assert family.is_nucleic == are_nucleic(records)
        assert family.nucleic_members == [k for k, x in enumerate(records) if x.is_nucleic]
        codes = [[ALPHABET.index(x) for x in text.upper()] for text in texts]
        assert [x[:-1].tolist() for x in np.split(family.text, family.bounds)[1:-1]] == codes
        distinct = sorted({tuple(x) for x in codes}, key=lambda x: (-len(x), x))
        assert Distinct.of(family).index == [distinct.index(tuple(x)) for x in codes]


@pytest.mark.usefixtures("small_chunks")
def test_chunks_cover_all_lists_and_a_search_finds_the_first_place():
    rng = np.random.default_rng(1)
    for _ in range(100):
        lengths = rng.integers(0, 80, rng.integers(0, 9))
        assert [k for x in chunks(lengths) for k in range(x.start, x.stop)] == [
            *range(len(lengths))
        ]
        lists = [np.sort(rng.integers(0, 30, n)) for n in lengths]
        ends, values = np.cumsum(lengths), np.concatenate([*lists, [0]])
        found = first_from(values, ends - lengths, ends, 15) - (ends - lengths)
        assert found.tolist() == [x.searchsorted(15) for x in lists]


def test_spans_are_a_mapping():
    spans = Spans.of({7: (1, 2), 3: (4, 9)})
    assert (spans, 5 in spans, spans.get(8)) == ({3: (4, 9), 7: (1, 2)}, False, None)
    assert spans.copied(np.arange(3), np.array([7, 5, 7])).as_dict() == {0: (1, 2), 2: (1, 2)}


def test_occurrences_in_many_sequences_are_those_in_each(monkeypatch):
    monkeypatch.setattr("recsa.engine.pairwise.chains.AT_ONCE", 300)
    rng, target = random.Random(1), target_of(Motif.from_prosite("A-x(1,9)-C"))
    family = Sequences.of(Record("", sequence(rng, "AC", 0, 160)) for _ in range(60))
    listed = [list_spans(target, record.codes) for record in family]
    assert None in listed
    expected = [[k, *span] for k, some in enumerate(listed) for span in some or ()]
    assert spans_in(target, family.text, family.bounds, np.arange(60)).tolist() == expected


def test_the_size_of_a_chunk_changes_no_file(recsa, request):
    rng = random.Random(1)
    parent = sequence(rng, AMINO_ACIDS, 30, 30) + "WCHMY" + sequence(rng, AMINO_ACIDS, 30, 30)
    family = {f"s{k}": mutated(rng, parent, 0.25) for k in range(70)}
    write_fasta("f.fa", family | {"copy": family["s3"].lower()})
    Path("p.tsv").write_text("name\tpattern\nP\tW-C-x(1,2)-M-Y\n")

    def files(folder):
        options = "--prosite", "p.tsv", "--strategy", "fast", "--confidence", "--threads", 2
        status, _, messages = recsa("align", "f.fa", *options, "--outdir", folder)
        assert (status, "bound P" in messages) == (0, True)
        return {x.name: x.read_bytes() for x in Path(folder).iterdir()}

    usual = files("usual")
    request.getfixturevalue("small_chunks")
    assert files("small") == usual
