"""Outsiders, copies of a domain, and doubt. The truth is known from how each family was made."""

import random
from pathlib import Path

import pytest

import generators
from enzymes import table
from generators import AMINO_ACIDS, sequence
from recsa import align_family
from recsa.engine.verdicts import replay
from relatives import columns

AT = 50
"""The site's position, from 0."""


def changed(rng, parent, share, kept=(AT,)):
    return "".join(
        rng.choice(AMINO_ACIDS) if rng.random() < share and at not in kept else letter
        for at, letter in enumerate(parent)
    )


def with_letter(residues, letter, at=AT):
    return residues[:at] + letter + residues[at + 1 :]


def enzymes(seed, count=6, share=0.25, kept=(AT,)):
    rng = random.Random(seed)
    parent = with_letter(sequence(rng, AMINO_ACIDS, 120, 120), "H")
    return rng, parent, {f"e{k}": changed(rng, parent, share, kept) for k in range(count)}


def verdicts(family, **options):
    result = align_family(family, sites=[("e0", AT + 1, "base")], **options)
    frame = result.residues_frame()
    return result, frame[frame["site"] == "base"].set_index("sequence")


@pytest.mark.parametrize("seed", range(5))
def test_outsiders_do_not_vouch_for_each_other(seed):
    rng, parent, family = enzymes(seed)
    other = sequence(rng, AMINO_ACIDS, 120, 120)
    family |= {f"o{k}": changed(rng, other, 0.1) for k in range(2)}
    result, found = verdicts(family | {"dead": with_letter(changed(rng, parent, 0.25), "A")})
    assert result.unrelated == ("o0", "o1")
    assert found["status"].tolist() == [*["same"] * 6, "absent", "absent", "differs"]
    assert found.loc["o0", "reason"] == "lacks the domain"
    assert found["confidence"].min() >= 0.9


def test_the_page_and_the_command_name_outsiders_and_copies(align, recsa):
    rng, _, family = enzymes(1)
    other = sequence(rng, AMINO_ACIDS, 120, 120)
    family |= {"o0": other, "o1": changed(rng, other, 0.1), "e5": family["e5"] + family["e4"]}
    generators.write_fasta("f.fa", family)
    Path("s.csv").write_text("sequence,position,label\ne0,51,base\n")
    _, _, err = recsa("align", "f.fa", "--sites", "s.csv", "-o", "o.fa", "--residues", "--report")
    assert "no homology to the rest of the family was found for o0, o1" in err
    assert "0 of 8 differ" in err
    assert [*table("o.residues.tsv")[0]][-3:] == ["confidence", "reason", "other_copies"]
    page = Path("o.report.html").read_text()
    assert "2 are unrelated to the rest" in page
    assert "e5 (H51, also H171)" in page or "e5 (H171, also H51)" in page


@pytest.mark.parametrize(
    ("letters", "statuses"), [("HH", {"same"}), ("AH", {"same", "unsure"}), ("AQ", {"differs"})]
)
@pytest.mark.parametrize("seed", range(3))
def test_a_residue_is_lost_only_if_all_copies_have_lost_it(seed, letters, statuses):
    rng, parent, family = enzymes(seed)
    first, second = (changed(rng, parent, share) for share in (0.15, 0.35))
    twice = with_letter(first, letters[0]) + "GSGS" + with_letter(second, letters[1])
    _, found = verdicts(family | {"twice": twice})
    own = found.loc["twice"]
    assert {f"{own.residue}{own.position}", own.other_copies} == {
        f"{letters[0]}51",
        f"{letters[1]}175",
    }
    assert own.status in statuses
    assert set(found["other_copies"][:-1]) == {""}


def test_low_complexity_makes_no_copies():
    family = {k: x[:35] + "Q" * 15 + "H" + "Q" * 60 + x[51:] for k, x in enzymes(1)[2].items()}
    assert set(verdicts(family)[1]["other_copies"]) == {""}


def test_a_like_residue_beside_a_gap_makes_a_loss_unsure():
    _, parent, family = enzymes(2, share=0.1, kept=range(44, 57))
    # The histidine could be the site's, after a deletion, or a new one after a loss.
    slipped = parent[:46] + "GSH" + "G" + parent[54:]
    found = verdicts(family | {"slipped": slipped, "clear": parent[:47] + parent[54:]})[1]
    assert found.loc["slipped", "status"] in ("same", "unsure")
    assert found.loc["slipped", "confidence"] < found.loc["e1", "confidence"]
    assert found.loc["clear", ["status", "reason"]].tolist() == ["absent", "a deletion"]


def test_a_large_family_is_judged_in_groups(monkeypatch):
    monkeypatch.setattr(replay, "MOST_GROUPS", 4)
    rng, _, family = enzymes(3, count=30)
    dead = {"e7", "e19"}
    family = {name: with_letter(x, "N") if name in dead else x for name, x in family.items()}
    found = verdicts(family | {"o": sequence(rng, AMINO_ACIDS, 120, 120)})[1]
    assert set(found.index[found["status"] == "differs"]) == dead
    assert set(found.index[found["status"] != "same"]) == dead | {"o"}


def test_verdicts_depend_on_neither_order_nor_threads():
    family = enzymes(4, count=8, share=0.6)[2]
    found = verdicts(family)[1]
    again = verdicts(dict(reversed(family.items())), threads=2)[1]
    assert again.loc[found.index].equals(found)
    assert found["confidence"].nunique() > 1


@pytest.mark.parametrize("context", [0, 100])
@pytest.mark.parametrize("seed", range(3))
def test_a_row_keeps_to_one_tandem_copy(seed, context):
    rng, parent, family = enzymes(seed, share=0.3)
    before, after = (sequence(rng, AMINO_ACIDS, context, context) for _ in range(2))
    # Each copy is closer to the family in another half.
    first = changed(rng, parent[:45], 0.1) + changed(rng, parent[45:], 0.5)
    second = changed(rng, parent[:45], 0.5) + changed(rng, parent[45:], 0.1)
    family = {
        name: changed(rng, before, 0.3) + x + changed(rng, after, 0.3)
        for name, x in (family | {"twice": first + second}).items()
    }
    rows = align_family(family).rows
    domain, twice = set(columns(rows[0])[context : context + 120]), columns(rows[-1])[context:]
    shared = sorted(len(domain.intersection(twice[at : at + 120])) for at in (0, 120))
    assert shared[0] < 10 < 110 < shared[1]


def test_a_hit_does_not_pull_a_member_from_its_better_copy(library_of):
    rng, parent, family = enzymes(5, count=8, kept=[AT, *range(80, 90)])
    pattern = "-".join(parent[80:90])
    better = with_letter(changed(rng, parent, 0.15, [AT, *range(80, 90)]), "W", 85)
    worse = with_letter(changed(rng, parent, 0.6, range(80, 90)), "R")
    family |= {"twice": better + worse, "short": family["e1"][:60]}
    result, found = verdicts(family, library=library_of(pattern))
    assert len(result.sites[0].spans) == 8
    assert found.loc["twice", ["position", "status"]].tolist() == [51, "same"]
