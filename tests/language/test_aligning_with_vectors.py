"""Who is embedded, and what the vectors inform."""

import logging
import random

import numpy as np
import pytest
from Bio.Data.CodonTable import standard_dna_table

import oracle
from generators import AMINO_ACIDS, mutated, sequence
from recsa import Motif, align_family, merge_alignments
from recsa.core.errors import MemoryLimitError
from recsa.core.sequences import as_records
from recsa.engine.language.embedder import Embedder
from recsa.engine.language.vectors import vectors_for
from relatives import columns, diverse_family, relative_of, shared_columns

pytestmark = pytest.mark.usefixtures("kept_vectors")


class Numbering:
    """Its vectors tell their own position, from 1."""

    name = "numbering"

    def embed(self, sequences, _):
        self.embedded = sequences
        return {x: np.arange(1, len(x) + 1, dtype=np.float16)[:, None] for x in sequences}


def family_of(seed, count=6):
    return diverse_family(random.Random(seed), count, 80)


def fasta_of(family):
    return "".join(f">{name}\n{residues}\n" for name, residues in family.items())


def test_a_close_member_borrows_the_vector_of_each_residues_origin():
    rng, model = random.Random(1), Numbering()
    parent, other = (sequence(rng, AMINO_ACIDS, 150, 150) for _ in range(2))
    close = dict(relative_of(rng, parent, kind, 0.1) for kind in ("fragment", "isoform"))
    vectors = vectors_for(as_records([*close, parent.lower(), other]), model, 1)
    assert sorted(model.embedded) == sorted([parent, other])
    assert vectors.note == "numbering embedded 2 of 4 sequences, which lend their vectors to 2 more"
    for residues, origins in close.items():
        assert (vectors.by_residues[residues][:, 0] - 1).tolist() == origins


def test_a_large_family_embeds_a_budget_that_does_not_depend_on_the_order():
    rng, first, second = random.Random(2), Numbering(), Numbering()
    proteins = [sequence(rng, AMINO_ACIDS, 90, 110) for _ in range(700)]
    vectors_for(as_records(proteins), first, 1)
    vectors_for(as_records(proteins[::-1]), second, 2)
    assert first.embedded == second.embedded
    assert 39_800 < sum(map(len, first.embedded)) <= 40_000


def test_members_that_are_over_the_budget_get_a_warning(caplog):
    rng = random.Random(3)
    giants = as_records([sequence(rng, AMINO_ACIDS, 70_000, 70_000) for _ in range(2)])
    assert vectors_for(giants, Numbering(), 1).by_residues == {}
    assert "no two distant members fit the budget" in caplog.text


def test_an_easy_family_and_dna_embed_nothing_and_say_so(recsa, tiny_model, tmp_path, kept_vectors):
    rng = random.Random(4)
    parent = sequence(rng, AMINO_ACIDS, 90, 90)
    families = {
        "tiny embedded nothing, as the family is easy": [mutated(rng, parent, 0.1) for _ in "abc"],
        "warning: f.fa: tiny reads proteins": [sequence(rng, "ACGT", 90, 90) for _ in "abc"],
    }
    for message, members in families.items():
        (tmp_path / "f.fa").write_text(fasta_of(dict(zip("abc", members, strict=True))))
        status, out, err = recsa("align", "f.fa", "--language-model", tiny_model)
        assert (status, out, message in err) == (0, recsa("align", "f.fa")[1], True)
    assert not kept_vectors.exists()


def test_the_command_and_python_share_a_cache_and_mend_it(
    recsa, tiny_model, tmp_path, kept_vectors
):
    family = family_of(5)
    align_family(dict(list(family.items())[:-1]), language_model=tiny_model)
    (tmp_path / "f.fa").write_text(fasta_of(family))
    command = "align", "f.fa", "--language-model", tiny_model
    _, expected, err = recsa(*command)
    assert "embedding 1 new sequences" in err
    assert "embedding" not in recsa(*command)[2]
    next(kept_vectors.glob("*/*")).write_bytes(b"cut")
    status, out, err = recsa(*command)
    assert (status, out, "the vectors of 1 sequences are damaged" in err) == (0, expected, True)


@pytest.mark.parametrize("strategy", ["accurate", "fast"])
def test_the_guarantee_and_the_residues_hold_at_any_threads_and_order(tiny_model, strategy):
    rng, motif = random.Random(6), Motif.from_prosite("W-C-H-W")
    places = {name: rng.randrange(60) for name in family_of(6, 9)}
    family = {x: y[: places[x]] + "WCHW" + y[places[x] :] for x, y in family_of(6, 9).items()}
    family["h0"], family["h1"] = family["h0"].lower(), family["h1"] + "XUOXX*BZ"
    found = []
    for threads, members in ((1, family), (3, dict(reversed(family.items())))):
        options = {"language_model": tiny_model, "threads": threads, "strategy": strategy}
        result = align_family(members, [motif], **options)
        found.append(rows := dict(zip(result.names, result.rows, strict=True)))
        assert {x: y.replace("-", "").upper() for x, y in rows.items()} == {
            x: y.upper() for x, y in family.items()
        }
        assert len({tuple(columns(rows[x])[k : k + 4]) for x, k in places.items()}) == 1
    assert shared_columns(found[0]) == shared_columns(found[1])


def test_genes_get_the_vectors_of_their_proteins(tiny_model, caplog):
    codons = {letter: codon for codon, letter in standard_dna_table.forward_table.items()}
    to_genes = str.maketrans(codons | {"-": "---"})
    family = family_of(7)
    proteins = align_family(family, language_model=tiny_model)
    caplog.clear()
    with caplog.at_level(logging.INFO, "recsa"):
        genes = {name: x.translate(to_genes) for name, x in family.items()}
        result = align_family(genes, codons=True, language_model=tiny_model)
    assert list(result.rows) == [row.translate(to_genes) for row in proteins.rows]
    assert "embedding" not in caplog.text


def test_a_model_that_is_over_the_memory_limit_is_refused(tiny_model):
    with pytest.raises(MemoryLimitError, match=r"tiny needs about .* over the limit of 300 MB"):
        align_family(family_of(8), language_model=tiny_model, max_memory="300M")


def vectors_by_origin(monkeypatch, origins):
    """Each position of an imagined ancestor has a random vector of its own."""
    table = np.random.default_rng(1).normal(0, 0.3, (1000, 32)).astype(np.float16)
    table[:, :2] = table[:, 28:] = 0
    monkeypatch.setattr(Embedder, "embed", lambda _, some, __: {x: table[origins[x]] for x in some})


@pytest.fixture
def strangers(monkeypatch):
    """Two proteins that have nothing in common, but whose vectors agree at a shift of 20.

    Both have the pattern W-C-H there, and the second has it without a shift too.
    """
    rng, letters = random.Random(3), "".join(x for x in AMINO_ACIDS if x not in "WCH")
    a, b = (sequence(rng, letters, 90, 90) for _ in range(2))
    a, b = a[:40] + "WCH" + a[43:], b[:20] + "WCH" + b[23:40] + "WCH" + b[43:]
    vectors_by_origin(monkeypatch, {a: range(90), b: range(20, 110)})
    return {"a": a, "b": b}


def shift_of(result):
    """Of the second row against the first, at the first one's residue 60."""
    return 60 - len(result.rows[1][: columns(result.rows[0])[60]].replace("-", ""))


def test_vectors_reach_the_picks(strangers, tiny_model, library_of):
    bound = align_family(strangers, library=library_of("W-C-H"), language_model=tiny_model).sites
    assert [site.spans for site in bound] == [{0: (40, 43), 1: (20, 23)}]
    assert align_family(strangers, [Motif.from_prosite("W-C-H")]).sites[0].spans != bound[0].spans


def test_vectors_reach_every_way_of_aligning_and_the_confidence(strangers, tiny_model):
    a, b = ({name: letters} for name, letters in strangers.items())
    for align in (
        lambda **x: align_family(strangers, **x),
        lambda **x: align_family(strangers, strategy="fast", **x),
        lambda **x: align_family(strangers, learned_scores=False, **x),
        lambda **x: align_family(b, add_to=a, **x),
        lambda **x: merge_alignments(a, b, **x),
    ):
        informed, plain = align(language_model=tiny_model), align()
        assert shift_of(informed) == 20 != shift_of(plain)
        assert informed.residue_confidence[0][60] > 0.9 > plain.residue_confidence[0][60]


def test_vectors_tell_who_is_unrelated(monkeypatch, tiny_model):
    rng = random.Random(9)
    parent, distant, outsider = (sequence(rng, AMINO_ACIDS, 120, 120) for _ in range(3))
    members = [
        "".join(x if rng.random() < 0.6 else rng.choice(AMINO_ACIDS) for x in parent)
        for _ in range(8)
    ]
    origins = dict.fromkeys([*members, distant], range(120)) | {outsider: range(500, 620)}
    vectors_by_origin(monkeypatch, origins)
    assert set(align_family(list(origins)).unrelated) == {"sequence 8", "sequence 9"}
    assert set(align_family(list(origins), language_model=tiny_model).unrelated) == {"sequence 9"}


def test_only_an_unsure_family_without_a_model_is_told_of_one(recsa, tiny_model, tmp_path):
    rng = random.Random(10)
    parent = sequence(rng, AMINO_ACIDS, 90, 90)
    unsure = {name: sequence(rng, AMINO_ACIDS, 90, 90) for name in "abc"}
    sure = {name: mutated(rng, parent, 0.1) for name in "abc"}
    cases = (unsure, (), 1), (sure, (), 0), (unsure, ("--language-model", tiny_model), 0)
    for family, options, lines in cases:
        (tmp_path / "f.fa").write_text(fasta_of(family))
        err = recsa("align", "f.fa", "--outdir", "out", "--report", *options)[2]
        page = (tmp_path / "out/f.report.html").read_text()
        assert [x.count("--language-model") for x in (err, page)] == [lines, lines]
        assert oracle.parse_fasta((tmp_path / "out/f.fasta").read_text()).keys() == family.keys()
