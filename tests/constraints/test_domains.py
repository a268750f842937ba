import random

import pytest

import generators
import oracle
from profile_oracle import entry, profile_for
from recsa import Criteria, RecsaError, align_family
from recsa.io.libraries.prosite import parse_prosite

DOMAIN, OTHER, SHARED = (
    generators.sequence(random.Random(k), generators.AMINO_ACIDS, n, n)
    for k, n in enumerate((40, 40, 120))
)
TEXT = entry(profile_for(DOMAIN), "P0", 300, lines="CC   /SITE=20,active_site;\n")


def library(text=TEXT):
    return parse_prosite(text.encode(), "test.dat")


def columns(alignment, row, word):
    own = [k for k, letter in enumerate(alignment.rows[row]) if letter != "-"]
    start = alignment.rows[row].replace("-", "").index(word)
    return own[start : start + len(word)]


@pytest.fixture
def aligned(recsa, tmp_path):
    """The rows and the tables, once the guarantee is checked."""

    def run(sequences, text, *options):
        named = {f"s{k}": x for k, x in enumerate(sequences)}
        (tmp_path / "f.fa").write_text("".join(f">{k}\n{x}\n" for k, x in named.items()))
        (tmp_path / "a.dat").write_text(text)
        arguments = "align", "f.fa", "--prosite", "a.dat", "--outdir", "out", *options
        assert recsa(*arguments, "--functional")[0] == 0
        files = {x.name.split(".")[1]: x.read_text() for x in (tmp_path / "out").iterdir()}
        rows = oracle.parse_fasta(files.pop("fasta"))
        tables = {name: oracle.parse_table(x) for name, x in files.items()}
        patterns = {x.accession: x.text for x in library(text).entries}
        oracle.check_files(named, rows, tables["constraints"], patterns)
        return tables

    return run


def test_only_a_forced_domain_wins_over_a_surer_alignment_on_its_other_side():
    sequences = [SHARED + DOMAIN, DOMAIN + SHARED]
    for criteria, word in ((Criteria(), SHARED), (Criteria(force=["P0"]), DOMAIN[8:-8])):
        alignment = align_family(sequences, library=library(), criteria=criteria)
        assert columns(alignment, 0, word) == columns(alignment, 1, word)


def worn(sequence, seed, share):
    """With substitutions alone."""
    rng = random.Random(seed)
    return "".join(
        rng.choice(generators.AMINO_ACIDS) if rng.random() < share else x for x in sequence
    )


@pytest.mark.parametrize("is_first", [False, True])
def test_of_two_copies_the_one_like_the_familys_is_taken(is_first):
    usual = worn(DOMAIN, 1, 0.25)
    singles = [worn(usual, k, 0.1) for k in range(2, 7)]
    double = usual + OTHER + DOMAIN if is_first else DOMAIN + OTHER + usual
    alignment = align_family(
        [*singles, double], library=library(entry(profile_for(DOMAIN), "P0", 150))
    )
    assert columns(alignment, 5, usual) == columns(alignment, 0, singles[0])
    assert {len(site.spans) for site in alignment.sites} == {6}


def test_both_halves_of_a_domain_around_a_long_insertion_stand_with_the_familys():
    split = SHARED[:60] + 4 * OTHER + SHARED[60:]
    sequences = [*(worn(SHARED, k, 0.2) for k in range(4)), split]
    alignment = align_family(sequences, library=library(entry(profile_for(SHARED), "P0", 300)))
    for part in (slice(5, 55), slice(65, 115)):
        assert columns(alignment, 4, SHARED[part]) == columns(alignment, 0, sequences[0][part])
    assert not any("#" in site.constraint for site in alignment.sites)


def test_a_domain_is_named_after_the_profile_that_describes_all_of_it():
    sequences = [*(worn(SHARED, k, 0.1) for k in range(4)), SHARED[:40] + OTHER]
    text = entry(profile_for(SHARED[:40]), "PART", 200) + entry(profile_for(SHARED), "WHOLE", 700)
    sites = align_family(sequences, library=library(text)).sites
    assert {site.constraint.partition(":")[0] for site in sites} == {"WHOLE"}


@pytest.mark.parametrize("strategy", ["accurate", "fast"])
@pytest.mark.parametrize("carriers", [1, 3])
def test_unrelated_domains_in_one_place_get_columns_of_their_own(strategy, carriers):
    text = TEXT + entry(profile_for(OTHER), "P1", 300)
    own = [DOMAIN] * 3 + [OTHER] * carriers
    sequences = [
        worn(SHARED[:60], k, 0.1) + x + worn(SHARED[60:], k, 0.1) for k, x in enumerate(own)
    ]
    free, bound = (
        align_family(sequences, library=x, strategy=strategy) for x in (None, library(text))
    )
    assert set(columns(free, 0, DOMAIN)) & set(columns(free, 3, OTHER))
    first, second = sorted([columns(bound, 0, DOMAIN), columns(bound, 3, OTHER)])
    assert first[-1] < second[0]
    assert all(columns(bound, k, DOMAIN) == columns(bound, 0, DOMAIN) for k in (1, 2))


def test_a_member_that_is_bound_in_the_familys_domain_is_not_called_unrelated():
    rng = random.Random(3)
    flank, stranger = (generators.sequence(rng, generators.AMINO_ACIDS, n, n) for n in (200, 600))
    sequences = [worn(flank, k, 0.2) + DOMAIN[:12] for k in range(5)]
    sequences.append(stranger[:300] + DOMAIN[:12] + stranger[300:])
    short = library(entry(profile_for(DOMAIN[:12]), "P0", 90))
    alignment = align_family(sequences, library=short)
    assert 5 in alignment.sites[0].spans
    assert not alignment.unrelated


def test_random_families_with_repeats_and_shuffled_domains_keep_the_guarantee(aligned):
    rng, bound = random.Random(2), 0
    text = TEXT + entry(profile_for(OTHER), "P1", 300) + entry(profile_for(DOMAIN[5:]), "P2", 300)
    text += f"ID   IN; PATTERN.\nAC   P3;\nDE   Inside.\nPA   {'-'.join(DOMAIN[15:20])}.\n//\n"
    for round_ in range(16):
        parts = rng.choices([DOMAIN, OTHER, SHARED[:50]], k=4)
        layouts = [rng.sample(parts, 3) if rng.random() < 0.3 else parts for _ in range(6)]
        sequences = [generators.mutated(rng, "".join(own), 0.15) for own in layouts]
        options = [("--strategy", "fast"), ("--algorithm", "slp"), ()][round_ % 3]
        tables = aligned(sequences, text, *options)
        assert all(row["reason"] for row in tables["candidates"])
        bound += any(":" in row["constraint"] for row in tables["constraints"])
    assert bound > 12


def test_of_two_profiles_on_one_domain_the_weaker_is_left(aligned):
    sequences = [SHARED[:k] + DOMAIN for k in (10, 20, 30)]
    rows = aligned(sequences, TEXT + entry(profile_for(DOMAIN[5:]), "P2", 300))["candidates"]
    assert [(x["accession"], x["used"]) for x in rows] == [("P0", "yes"), ("P2", "no")]
    assert "same domain as P0" in rows[1]["reason"]


def test_the_functional_table_names_who_deviates(aligned):
    dead = DOMAIN[:19] + ("A" if DOMAIN[19] != "A" else "G") + DOMAIN[20:]
    (row,) = aligned([DOMAIN + "WW", DOMAIN + "W", dead], TEXT)["functional"]
    assert (row["role"], row["column"], row["expected"]) == ("active_site", "20", DOMAIN[19])
    assert "s2" in row["deviating"]
    assert "s0" not in row["deviating"]


def test_each_copy_of_a_domain_has_its_functional_residue(aligned):
    rows = aligned([DOMAIN + OTHER + DOMAIN + tail for tail in ("", "W", "WW")], TEXT)["functional"]
    assert [(row["column"], row["conforming"]) for row in rows] == [("20", "3"), ("100", "3")]


def test_a_forced_profile_must_be_in_every_sequence():
    sequences = {"a": DOMAIN + "W", "b": DOMAIN, "lacking": SHARED}
    with pytest.raises(RecsaError, match="lacking"):
        align_family(sequences, library=library(), criteria=Criteria(force=["P0"]))
    lenient = Criteria(force=["P0"], quorum=0.6)
    assert set(align_family(sequences, library=library(), criteria=lenient).sites[0].spans) == {
        0,
        1,
    }


def test_hits_that_a_familys_composition_explains_stay_free(library_of):
    rng = random.Random(1)
    sequences = [generators.sequence(rng, "QQQQQQQQQQQQQQHHCP", 80, 80) for _ in range(200)]
    pattern = "C-x(2)-C-x(3)-H-x(3)-H-P"
    assert sum(bool(oracle.greedy_hits(pattern, x)) for x in sequences) < 3
    for k in range(3):
        sequences[k] = sequences[k][:30] + "CQQCQQQHQQQHP" + sequences[k][43:]
    assert not align_family(sequences, library=library_of(pattern), strategy="fast").sites
