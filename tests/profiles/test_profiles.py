import random
import re

import pytest

import generators
from profile_oracle import best_score, entry, profile_for, random_profile
from recsa import RecsaError, read_prosite
from recsa.core.sequences import as_records
from recsa.engine.motifs.scan import scan
from recsa.io.libraries import prosite
from recsa.io.libraries.prosite import parse_prosite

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
    ("sound", "irregular", "remarks"),
    [("LENGTH=30", "LENGTH=31", 1), ("N2=30", "N2=99", 1), (",-8,", "\nMA   ,-8,", 0)],
)
def test_an_irregular_profile_is_read(sound, irregular, remarks):
    text = entry(profile_for(DOMAIN), "P7", 300)
    changed = text.replace(sound, irregular, 1)
    assert [x[2:] for x in hits(changed, DOMAIN * 2)] == [x[2:] for x in hits(text, DOMAIN * 2)]
    assert len(parse_prosite(changed.encode(), "test.dat").remarks) == remarks


@pytest.mark.parametrize(
    "damaged",
    [
        entry(profile_for(DOMAIN), "P7", 300).replace("D=-8;", "D=x;", 1),
        entry(profile_for(DOMAIN), "P7", 300).removesuffix("//\n"),
        "ID   BAD; PATTERN.\nAC   P7;\nPA   A-[B.\n//\n",
    ],
    ids=["score", "end", "pattern"],
)
def test_a_damaged_entry_is_named_and_stops_no_other(damaged):
    library = parse_prosite((damaged + entry(profile_for(OTHER), "P1", 300)).encode(), "test.dat")
    assert [profile.accession for profile in library.profiles] == ["P1"]
    assert re.fullmatch(r"line \d+: P7: .*skipped", *library.remarks)
    with pytest.raises(RecsaError, match=r"test\.dat, line \d+.*P7"):
        parse_prosite(damaged.encode(), "test.dat")


def test_profiles_with_one_accession_are_told_apart():
    first, second = (entry(profile_for(x), "ZZ99999", 300) for x in (DOMAIN, OTHER))
    found = hits(first + second + first, DOMAIN + OTHER)
    assert [(x.entry.accession, x.start) for x in found] == [("ZZ99999", 0), ("ZZ99999_2", 30)]


@pytest.mark.parametrize(("order", "expected"), [("012", "012"), ("102", "12")])
def test_the_last_profiles_rules_go_first(order, expected):
    entries = [
        entry(profile_for(x), f"P{k}", 500, lines=f"PP   /PROMOTED_BY: P{k + 1};\n")
        for k, x in enumerate((DOMAIN, OTHER, FLANK))
    ]
    found = hits("".join(entries[int(k)] for k in order), DOMAIN[:18] + OTHER[:18] + FLANK)
    assert "".join(sorted(hit.entry.accession[1] for hit in found)) == expected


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
