import random
from pathlib import Path

import pytest
from Bio.Seq import reverse_complement

import generators
from generators import write_fasta
from oracle import parse_fasta
from recsa import Scoring, align_family, align_pair
from recsa.core.sequences import are_nucleic, as_records
from recsa.prepare.strands import on_the_other_strand


def dna(seed, count=5, length=200, rate=0.1):
    rng = random.Random(seed)
    parent = rng.choices("ACGT", k=length)
    return {
        f"s{k}": "".join(
            rng.choice(["", x + "A", *"ACGT" * 3]) if rng.random() < rate else x for x in parent
        )
        for k in range(count)
    }


@pytest.mark.parametrize("odd", ["ACGTTGCA", "ACGRYKMACGTSWACGTACGBDHVACGT", "????ACGTTGCAAC"])
def test_one_odd_member_does_not_change_the_type(recsa, odd):
    family = dna(1) | {"odd": odd}
    write_fasta("f.fa", family)
    out = recsa("align", "f.fa", "--format", "nexus")[1]
    assert "datatype=dna" in out
    rows = dict(line.split() for line in out.split("matrix\n")[1].splitlines()[:6])
    assert rows["odd"].replace("-", "") == odd
    assert recsa("align", "f.fa")[1] == recsa("align", "f.fa", "--matrix", "NUC.4.4")[1]


def test_a_stray_letter_is_named_and_kept(recsa):
    write_fasta("f.fa", dna(1) | {"odd": "ACGTEACGT"})
    _, out, err = recsa("align", "f.fa")
    assert parse_fasta(out)["odd"].replace("-", "") == "ACGTEACGT"
    assert "no bases in odd" in err


@pytest.mark.parametrize(
    "protein",
    ["MDPNCSCAAGDSCTCAGSCKCKECKCTSCKKSCCSCCPVGCAKCAQGCICKGASDKCSCCA", "GAGAGS" * 20, "GATTACA"],
)
def test_proteins_rich_in_the_letters_of_bases_stay_proteins(protein):
    assert not are_nucleic(as_records([protein, protein]))


def test_t_and_u_are_one_base_unless_a_protein_matrix_is_named(recsa):
    family = dna(2, rate=0.3)
    mixed = {k: x.replace("T", "U") if k in ("s1", "s3") else x for k, x in family.items()}
    assert [x.replace("U", "T") for x in align_family(mixed).rows] == [*align_family(family).rows]
    pair = mixed["s0"], mixed["s1"]
    assert align_pair(*pair) == align_pair(*pair, scoring=Scoring.from_matrix("NUC.4.4"))
    write_fasta("f.fa", mixed)
    assert "BLOSUM62 is for proteins" in recsa("align", "f.fa", "--matrix", "BLOSUM62")[2]


@pytest.mark.parametrize(("count", "rate"), [(3, 0.1), (8, 0.2), (150, 0.2)])
@pytest.mark.parametrize("seed", range(3))
def test_the_minority_is_on_the_other_strand_in_any_order(seed, count, rate):
    rng, family = random.Random(seed), dna(seed, count, 300, rate)
    assert not on_the_other_strand(as_records(family))
    turned = rng.sample(sorted(family), count // 3)
    names = rng.sample(sorted(family), count)
    records = as_records(
        {k: reverse_complement(family[k]) if k in turned else family[k] for k in names}
    )
    assert {record.name for record in on_the_other_strand(records)} == set(turned)


def test_unrelated_dna_is_never_turned():
    rng = random.Random(1)
    for _ in range(100):
        family = [generators.sequence(rng, "ACGT", 30, 900) for _ in range(rng.randint(2, 9))]
        assert not on_the_other_strand(as_records(family))


def test_the_other_strand_is_named_and_turned_on_request(recsa):
    family = dna(3)
    mixed = family | {"s0": reverse_complement(family["s0"])}
    write_fasta("sound.fa", family)
    write_fasta("mixed.fa", mixed)
    _, out, err = recsa("align", "mixed.fa")
    assert "s0; --adjust-direction" in err
    assert parse_fasta(out)["s0"].replace("-", "") == mixed["s0"]
    _, out, err = recsa("align", "mixed.fa", "--adjust-direction")
    assert (out, "turned: s0" in err) == (recsa("align", "sound.fa")[1], True)
    with pytest.warns(UserWarning, match="turned: s0"):
        assert align_family(mixed, adjust_direction=True) == align_family(family)


def test_the_given_rows_tell_the_strand_even_of_most(recsa):
    family = dna(4)
    Path("old.fa").write_text(f">s0\n{family['s0']}\n")
    write_fasta("new.fa", {k: reverse_complement(x) for k, x in family.items() if k != "s0"})
    rows = parse_fasta(recsa("align", "new.fa", "--add-to", "old.fa", "--adjust-direction")[1])
    assert {name: row.replace("-", "") for name, row in rows.items()} == family
