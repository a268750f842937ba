"""One place in a family is one site, and a sure alignment is not torn."""

import random
from pathlib import Path

import pytest

import generators
import oracle
from recsa import Criteria, Motif, align_family

PLAIN = "ADEFGILNPQRSTV"
"""Letters that none of the patterns has."""
LEFT, MIDDLE, RIGHT = (generators.sequence(random.Random(k), PLAIN, 60, 60) for k in range(3))


def worn(sequence, rng, share=0.2):
    return "".join(rng.choice(PLAIN) if rng.random() < share else x for x in sequence)


def members(words, seed=0):
    rng = random.Random(seed)
    return [worn(LEFT, rng) + word + worn(RIGHT, rng) for word in words]


def column(row, residue):
    return [k for k, letter in enumerate(row) if letter != "-"][residue]


def check(alignment, patterns):
    for site in alignment.sites:
        pattern = patterns[int(site.constraint[1])]
        oracle.check_site(alignment.rows, site.columns, site.spans, pattern)


@pytest.mark.parametrize("size", [3, 40])
@pytest.mark.parametrize(
    "patterns", [("W-C-H-W", "W-M-H-Y"), ("K-K-W-C-H", "M-H-Y-K-K"), ("K-W-C-x(1,3)-K", "W-M-H-Y")]
)
def test_two_subfamilies_patterns_share_their_site(library_of, patterns, size):
    sequences = members(["KKWCHWKK"] * size + ["KKWMHYKK"] * 2)
    alignment = align_family(sequences, library=library_of(*patterns))
    check(alignment, patterns)
    assert {site.constraint: len(site.spans) for site in alignment.sites} == {"P0": size, "P1": 2}
    assert all(len({column(row, at) for row in alignment.rows}) == 1 for at in range(60, 68))


def test_forced_patterns_share_their_site(library_of):
    sequences, criteria = members(["WCHW", "WMHY"] * 2), Criteria(force=["P0", "P1"], quorum=0.5)
    alignment = align_family(sequences, library=library_of("W-C-H-W", "W-M-H-Y"), criteria=criteria)
    assert [site.columns for site in alignment.sites] == [(60, 64)] * 2


@pytest.mark.parametrize("library", [("--prosite", "a.dat"), ()])
def test_a_table_keeps_a_shared_site(recsa, library):
    sequences = members(["WCHW", "WMHY"] * 2)
    Path("f.fa").write_text("".join(f">s{k}\n{x}\n" for k, x in enumerate(sequences)))
    entries = (
        f"ID   N{k}; PATTERN.\nAC   P{k};\nDE   D.\nPA   {x}.\n//\n"
        for k, x in enumerate(["W-C-H-W", "W-M-H-Y"])
    )
    Path("a.dat").write_text("".join(entries))
    assert recsa("align", "f.fa", "--prosite", "a.dat", "-o", "a.fa", "--constraints")[0] == 0
    again = "--bind", "a.constraints.tsv", *library, "-o", "b.fa", "--constraints"
    assert recsa("align", "f.fa", *again)[0] == 0
    assert Path("b.constraints.tsv").read_text() == Path("a.constraints.tsv").read_text()
    assert {
        x["first_column"] for x in oracle.parse_table(Path("b.constraints.tsv").read_text())
    } == {"61"}


def test_patterns_that_overlap_in_any_way_keep_the_guarantee(library_of):
    rng, shared = random.Random(4), 0
    for _ in range(25):
        words = [generators.sequence(rng, "WCHMYK", 12, 12) for _ in range(3)]
        patterns = []
        for word in words:
            elements = list(word[rng.randint(0, 4) : rng.randint(9, 12)])
            elements[2] = rng.choice([elements[2], "x(1,3)", "x(0,2)"])
            patterns.append("-".join(elements))
        sequences = members(rng.choices(words, k=9), rng.random())
        strategy = rng.choice(["accurate", "fast"])
        alignment = align_family(sequences, library=library_of(*patterns), strategy=strategy)
        check(alignment, patterns)
        shared += len(alignment.sites) > 1
    assert shared > 15


@pytest.mark.parametrize("size", [6, 60])
def test_a_range_is_read_as_the_family_aligns(library_of, size):
    """Half of the members have another K in reach, and one has only that other K."""
    words = ["WCHWAEGLIVKSTNQ", "WCHWAEGLIVKSTKQ"] * (size // 2) + ["WCHWAEGLIVRSTKQ"]
    alignment = align_family(members(words), library=library_of("W-C-H-W-x(3,12)-K"))
    (site,) = alignment.sites
    assert site.spans == dict.fromkeys(range(size), (60, 71))
    assert len({column(row, 70) for row in alignment.rows}) == 1


def test_a_signature_is_bound_across_swapped_domains(library_of):
    domain, partner = LEFT[:25] + "WCHW" + LEFT[25:50], MIDDLE + RIGHT
    layouts = [domain] * 3 + [domain + partner] * 3 + [partner + domain] * 2
    sequences = [layout + "K" * k for k, layout in enumerate(layouts)]
    alignment = align_family(sequences, library=library_of("W-C-H-W"))
    assert [len(site.spans) for site in alignment.sites] == [8]


def test_a_users_pattern_takes_the_occurrence_that_the_free_alignment_has():
    rng, taken = random.Random(5), 0
    for _ in range(12):
        parent = generators.sequence(rng, generators.AMINO_ACIDS, 120, 120)
        sequences = []
        for _ in range(8):
            own = [rng.choice(generators.AMINO_ACIDS) if rng.random() < 0.6 else x for x in parent]
            for at in (60, rng.randrange(40, 57), rng.randrange(64, 80)):
                own[at], own[at + 2] = "L", "E"
            sequences.append("".join(own))
        free = align_family(sequences)
        bound = align_family(sequences, [Motif.from_prosite("L-x-E")])
        if len({column(row, 60) for row in free.rows}) == 1:
            assert set(bound.sites[0].spans.values()) == {(60, 63)}
            taken += 1
    assert taken > 6
