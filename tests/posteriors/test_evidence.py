"""Evidence is pooled by column, and reaches every way of aligning."""

import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from generators import AMINO_ACIDS, sequence
from recsa import Motif, align_family, merge_alignments
from recsa.core.scoring import default_scoring
from recsa.core.sequences import ALPHABET, as_records
from recsa.engine.homologs.relatives import Homologs
from recsa.engine.merging.rounds import arrange_family
from recsa.engine.merging.task import Task, free_pairs
from recsa.engine.merging.whole import arrange_alignments
from recsa.engine.pairwise.options import Options
from recsa.engine.posteriors.evidence import Evidence
from recsa.engine.posteriors.kernels.subalignments import BREAKING, FIELDS, HOMOLOGS
from recsa.runtime.parallel import Workers
from relatives import diverse_family

OPTIONS = Options(default_scoring(), learned_scores=True)


def arranged(way, sequences, evidence):
    records, strategy = as_records(sequences), "accurate" if way == "accurate" else "fast"
    task = Task.free(free_pairs(records, strategy, OPTIONS), OPTIONS, evidence)
    task = replace(task, strategy=strategy)
    if way == "merging":
        halves = (align_family(some).rows for some in (sequences[:5], sequences[5:]))
        given = [row for half in halves for row in half]
        return arrange_alignments(replace(task, given=given), [5, len(given) - 5], Workers(1))
    if way == "adding":
        task = replace(task, given=align_family(sequences[:5]).rows)
    return arrange_family(task, [range(len(records))], Workers(1))[0]


def family_for(way):
    rng = random.Random(1)
    sequences = list(diverse_family(rng, 12, 90, 0.3).values())
    for _ in range(60 * (way == "latecomers")):
        start = rng.randrange(55)
        sequences.append(rng.choice(sequences[:12])[start : start + 30])
    return sequences


WAYS = ["accurate", "fast", "adding", "latecomers", "merging"]


@pytest.mark.parametrize("way", WAYS)
def test_vectors_are_pooled_for_each_column_and_cost_others_nothing(way):
    sequences, numbers = family_for(way), np.random.default_rng(1)
    vectors = {
        k: np.column_stack([numbers.normal(0, 0.1, (len(x), 32)), np.ones(len(x))]).astype("f")
        for k, x in enumerate(sequences)
    }
    del vectors[3]
    result = arranged(way, sequences, Evidence(vectors=vectors))
    expected = np.zeros((result.width, 33))
    for k, own in vectors.items():
        expected[result.columns_of(k)] += result.builder.members.weights[k] * own
    assert result.subalignment.counts[:, FIELDS:] == pytest.approx(expected, abs=1e-3)
    without = arranged(way, sequences, Evidence())
    assert (without.subalignment.counts.shape[1], without.builder.members.evidence.size) == (
        FIELDS,
        0,
    )


@pytest.mark.parametrize("way", WAYS)
def test_homologs_letters_are_pooled_and_their_gaps_only_where_the_row_goes_on(way):
    sequences, numbers = family_for(way), np.random.default_rng(2)
    homologs = {}
    for k, letters in enumerate(sequences[:-1]):
        homologs[k] = numbers.uniform(0, 0.01, (len(letters), 28)).astype("f")
        homologs[k][range(len(letters)), list(map(ALPHABET.index, letters))] = 0.9
        homologs[k][-1, -1] = 0
    result = arranged(way, sequences, Evidence(homologs=homologs))
    expected = np.zeros((result.width, 28))
    for k, letters in enumerate(sequences):
        own = homologs.get(k, np.eye(28)[list(map(ALPHABET.index, letters))]).copy()
        own[:-1, -1] *= [b == a + 1 for a, b in pairwise(result.columns_of(k))]
        expected[result.columns_of(k)] += result.builder.members.weights[k] * own
    assert result.subalignment.counts[:, HOMOLOGS : BREAKING + 1] == pytest.approx(
        expected, abs=1e-3
    )


def test_a_part_of_a_family_that_lacks_a_kind_keeps_the_layout():
    """A draft compares the alignment of some members with the others."""
    whole = Evidence(homologs={0: np.ones((5, 28))}, vectors={1: np.ones((5, 33))})
    layouts = [x.layout(None)[1:] for x in (whole, whole.among([1]), whole.among([2]).among([0]))]
    assert layouts == [(FIELDS + 61, True, FIELDS + 28)] * 3


@pytest.fixture
def strangers(monkeypatch, tmp_path):
    """Two proteins that have nothing in common, but whose homologs agree at a shift of 20.

    Both have the pattern W-C-H there, and the second has it without a shift too.
    """
    rng = random.Random(3)
    letters = "".join(x for x in AMINO_ACIDS if x not in "WCH")
    a, b, shared = (sequence(rng, letters, 90, 90) for _ in range(3))
    a, b = a[:40] + "WCH" + a[43:], b[:20] + "WCH" + b[23:40] + "WCH" + b[43:]
    theirs = {a: shared, b: shared[20:] + b[70:]}

    def frequencies(_, records):
        rows = (list(map(ALPHABET.index, theirs[x.residues])) for x in records)
        return {k: np.eye(28, dtype="f")[codes] for k, codes in enumerate(rows)}

    monkeypatch.setattr(Homologs, "frequencies", frequencies)
    monkeypatch.setattr("recsa.engine.homologs.search.find_homologs", lambda *_: Homologs({}, ""))
    (tmp_path / "db.fa").write_text(f">x\n{shared}\n")
    return {"a": a, "b": b}, tmp_path / "db.fa"


def shift_of(result):
    """Of the second row against the first, at the first one's residue 60."""
    column = [k for k, letter in enumerate(result.rows[0]) if letter != "-"][60]
    return 60 - len(result.rows[1][:column].replace("-", ""))


def test_homologs_reach_the_draft_and_so_the_picks(strangers, library_of):
    family, database = strangers
    bound = align_family(family, library=library_of("W-C-H"), homologs=database).sites
    assert [site.spans for site in bound] == [{0: (40, 43), 1: (20, 23)}]
    own = align_family(family, [Motif.from_prosite("W-C-H")], homologs=database)
    assert (
        own.sites[0].spans
        == bound[0].spans
        != align_family(family, [Motif.from_prosite("W-C-H")]).sites[0].spans
    )


def test_homologs_reach_adding_and_merging(strangers):
    family, database = strangers
    a, b = ({name: letters} for name, letters in family.items())
    for align in (
        lambda **x: align_family(b, add_to=a, **x),
        lambda **x: merge_alignments(a, b, **x),
    ):
        assert shift_of(align(homologs=database)) == 20 != shift_of(align())
