import random

import pytest

import generators
from profile_oracle import best_score, entry, profile_for, random_profile
from recsa import RecsaError, read_prosite
from recsa.formats import prosite
from recsa.formats.prosite import parse_prosite
from recsa.motifs.scan import scan
from recsa.sequences import as_records

DOMAIN, OTHER, FLANK = (
    generators.sequence(random.Random(k), generators.AMINO_ACIDS, 30, 30) for k in range(3)
)


def hits(text, *sequences):
    return list(scan(as_records(sequences), parse_prosite(text.encode(), "test.dat")))


@pytest.mark.parametrize("scale", [1, 1500])
def test_the_best_hit_has_the_oracles_score(scale):
    """The larger scale takes the scores past 16 bits."""
    rng, cut_off = random.Random(scale), 22 * scale
    profiles = {f"P{k}": random_profile(rng, rng.randint(2, 12), scale) for k in range(40)}
    sequences = [generators.sequence(rng, "DEFHIKLMPQW", 4, 25) for _ in range(8)]
    text = "".join(entry(x, name, cut_off, protect=False) for name, x in profiles.items())
    names = [record.name for record in as_records(sequences)]
    expected = {
        (name, accession): score
        for name, sequence in zip(names, sequences, strict=True)
        for accession, profile in profiles.items()
        if (score := best_score(profile, sequence)) >= cut_off
    }
    assert 40 < len(expected) < 300
    assert {
        (x.sequence, x.entry.accession): x.raw_score for x in hits(text, *sequences)
    } == expected


def test_each_copy_is_a_hit_with_its_own_alignment():
    second = DOMAIN[:10] + "CC" + DOMAIN[10:20] + DOMAIN[23:]
    found = hits(entry(profile_for(DOMAIN), "P0", 300), FLANK + DOMAIN + OTHER + second)
    assert [(x.start, x.end, x.raw_score) for x in found] == [
        (30, 60, 30 * 20),
        (90, 119, 27 * 20 - 2 * 40 - 5 * 8),
    ]
    assert found[1].alignment == f"{DOMAIN[:10]}cc{DOMAIN[10:20]}---{DOMAIN[23:]}"


@pytest.mark.parametrize(
    ("rule", "sequence", "expected"),
    [
        ("", DOMAIN[:18] + OTHER, ["P1"]),
        ("PROMOTED_BY: P1;", DOMAIN[:18] + OTHER, ["P0", "P1"]),
        ("DEMOTED_BY: P1;", DOMAIN + OTHER, ["P1"]),
        ("COMPETES_SEQ_WITH: P1;", DOMAIN[:28] + FLANK + OTHER, ["P1"]),
        ("COMPETES_HIT_WITH: P1;", DOMAIN[:28] + FLANK + OTHER, ["P0", "P1"]),
    ],
)
def test_rules_change_a_hits_level(rule, sequence, expected):
    text = entry(profile_for(DOMAIN), "P0", 500, lines=f"PP   /{rule}\n" if rule else "")
    text += entry(profile_for(OTHER), "P1", 500)
    assert [hit.entry.accession for hit in hits(text, sequence)] == expected


def test_an_unsupported_feature_skips_only_its_entry():
    text = entry(profile_for(DOMAIN), "P0", 300).replace("LENGTH=", "TOPOLOGY=CIRCULAR; LENGTH=")
    library = parse_prosite((text + entry(profile_for(OTHER), "P1", 300)).encode(), "test.dat")
    assert library.skipped == (("P0", "it is circular"),)
    assert [profile.accession for profile in library.profiles] == ["P1"]


@pytest.mark.parametrize(
    ("sound", "damaged"), [("D=-8;", "D=x;"), ("LENGTH=30", "LENGTH=31"), ("N2=30", "N2=99")]
)
def test_damage_is_named_with_its_accession_and_line(sound, damaged):
    text = entry(profile_for(DOMAIN), "P7", 300).replace(sound, damaged, 1)
    with pytest.raises(RecsaError, match=r"test\.dat.*(P7.*line \d+|line \d+.*P7)"):
        parse_prosite(text.encode(), "test.dat")


def test_a_large_library_is_parsed_once(tmp_path, monkeypatch):
    path = tmp_path / "large.dat"
    path.write_text("CC   filler\n" * 90_000 + "//\n" + entry(profile_for(DOMAIN), "P0", 300))
    monkeypatch.setattr(prosite, "cache_folder", lambda: tmp_path)
    read_prosite(path)
    monkeypatch.delattr(prosite, "parse_prosite")
    assert [hit.raw_score for hit in scan(as_records([DOMAIN]), read_prosite(path))] == [600]


def test_profiles_can_be_left_out(recsa, tmp_path):
    (tmp_path / "a.dat").write_text(entry(profile_for(DOMAIN), "P0", 300))
    (tmp_path / "a.fa").write_text(f">a\n{FLANK}{DOMAIN}\n")
    assert "a\tP0\t31\t60\t" in recsa("scan", "a.fa", "--prosite", "a.dat")[1]
    assert "P0" not in recsa("scan", "a.fa", "--prosite", "a.dat", "--no-profiles")[1]
