import gzip
import hashlib
import random
import re

import pytest

import generators
import oracle
from recsa import RecsaError, read_prosite
from recsa.core.sequences import as_records
from recsa.engine.motifs import scan as scanning
from recsa.engine.motifs import sieve
from recsa.engine.motifs.scan import scan

LIBRARY = """\
CC   A library for tests; see https://example.org/?a=b
CC   Release 2031_02 of 05-Mar-2031.
//
ID   LONG; PATTERN.
AC   PS90001;
DT   01-APR-1990 CREATED; 01-NOV-1990 DATA UPDATE; 01-APR-1990 INFO UPDATE.
DE   A description over
DE   two lines.
PA   C-x(2)-
PA   [DE]-{P}-
PA   W.
NR   /RELEASE=2031_02,570000;
CC   /TAXO-RANGE=??E??; /A-QUALIFIER-OF-THE-FUTURE=1;
DR   P00001    , AAA_HUMAN  , T;
ZZ   A line type of the future.
//
ID   A_PROFILE; MATRIX.
AC   PS90002;
MA   /GENERAL_SPEC: ALPHABET='ABCDEFGHIKLMNPQRSTVWYZ'; LENGTH=3;
//
ID   OFTEN; PATTERN.
AC   PS90003;
PA   [ST]-x-[RK].
CC   /TAXO-RANGE=??E?V; /SKIP-FLAG=TRUE; /VERSION=1;
//
"""


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_reading_a_library(tmp_path, pack):
    path = tmp_path / "prosite.dat"
    path.write_bytes(pack(LIBRARY.encode()))
    library = read_prosite(path)
    assert [(e.accession, e.text, e.frequent) for e in library.entries] == [
        ("PS90001", "C-x(2)-[DE]-{P}-W", False),
        ("PS90003", "[ST]-x-[RK]", True),
    ]
    assert library.entries[0].description == "A description over two lines."
    source = library.provenance
    assert (source.release, source.profiles_skipped) == ("2031_02 of 05-Mar-2031", 1)
    assert source.sha256 == hashlib.sha256(path.read_bytes()).hexdigest()

    records = as_records(["ASAKcaadaw"])
    assert [hit.residues for hit in scan(records, library)] == ["caadaw"]
    assert [hit.start for hit in scan(records, library, include_frequent=True)] == [4, 1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("<html>Not found</html>", "not a prosite.dat"),
        (LIBRARY[:-4], "line 21: the entry has no closing"),
    ],
)
def test_bad_libraries(tmp_path, text, message):
    (tmp_path / "bad.dat").write_text(text)
    with pytest.raises(RecsaError, match=f"bad.dat.*{message}"):
        read_prosite(tmp_path / "bad.dat")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (LIBRARY.replace("{P}", "{P"), "line 4: PS90001: pattern .* position 15"),
        (LIBRARY.replace("PS90003", "PS90001"), "line 21: PS90001: an earlier entry"),
        (LIBRARY.replace("AC   PS90003;\n", ""), "line 21: OFTEN: .* AC line"),
    ],
)
def test_a_bad_entry_is_named_and_the_others_are_read(tmp_path, caplog, text, warning):
    (tmp_path / "bad.dat").write_text(text)
    assert read_prosite(tmp_path / "bad.dat").entries
    assert re.search(f"bad.dat.*{warning}", caplog.text)


@pytest.mark.parametrize("threads", [1, 2])
def test_hits_are_the_greedy_ones(library_of, monkeypatch, threads):
    monkeypatch.setattr(scanning, "_BATCH_RESIDUES", 200)
    rng = random.Random(5)
    patterns = [generators.pattern(rng, "ACG", 5) for _ in range(150)]
    records = as_records([generators.sequence(rng, "ACG", 1, 25) for _ in range(40)])
    expected = [
        (record.name, f"P{k}", *span)
        for record in records
        for k, pattern in enumerate(patterns)
        for span in oracle.greedy_hits(pattern, record.residues)
    ]
    hits = scan(records, library_of(*patterns), threads=threads)
    assert [(h.sequence, h.entry.accession, h.start, h.end) for h in hits] == expected


@pytest.mark.parametrize(
    "text",
    [
        "first\tC-x(1,2)-W.\n# a note\n\nsecond\tH-H\n",
        "first C - x(1, 2) - W\nsecond HH",
        "first,C-x(1,2)-W\nsecond,H-H\n",
        'Pattern;Name;Notes\n"C-x(1,2)-W";first;\nH-H;second;x\n',
    ],
)
def test_a_table_of_names_and_patterns_is_a_library(tmp_path, text):
    (tmp_path / "own").write_text(text)
    hits = scan(as_records(["ACAAWHH"]), read_prosite(tmp_path / "own"))
    assert [(hit.entry.accession, hit.residues) for hit in hits] == [
        ("first", "CAAW"),
        ("second", "HH"),
    ]


def test_many_ranges_do_not_backtrack(library_of):
    library = library_of("A-x(0,40)-" * 30 + "W")
    assert list(scan(as_records(["A" * 3000]), library)) == []


def test_no_hit_crosses_a_stop(library_of):
    assert [hit.start for hit in scan(as_records(["W*CWAC"]), library_of("W-x-C"))] == [3]


def test_a_kept_sieve_is_used_and_a_damaged_one_is_made_again(tmp_path, monkeypatch):
    monkeypatch.setattr(sieve, "cache_folder", lambda: tmp_path)
    expected = [[0, 1, 1, 4], [0, 0, 4, 6]]

    def hits():
        return sorted(sieve.Sieve(["W-C", "G-K-[ST]"]).hits(["MGKSWC"]).tolist(), reverse=True)

    assert hits() == expected
    (kept,) = tmp_path.iterdir()
    whole = kept.read_bytes()
    kept.write_bytes(whole[:-100])
    assert hits() == expected
    monkeypatch.setattr(sieve, "parse_pattern", None)
    assert hits() == expected
