import gzip
import random
from pathlib import Path

import pytest

import generators
from generators import AMINO_ACIDS, write_fasta
from oracle import parse_fasta, parse_table
from recsa import align_family
from running import elsewhere, jobs_of


def mutated(rng, parent, rate):
    return "".join(rng.choice(AMINO_ACIDS) if rng.random() < rate else x for x in parent)


def distant_pair(seed):
    """Two far descendants of one protein, with a shift of 9, and relatives that bridge to it."""
    rng = random.Random(seed)
    root = generators.sequence(rng, AMINO_ACIDS, 120, 120)
    a, b = (mutated(rng, root, 0.45) for _ in range(2))
    relatives = {f"r{k}": mutated(rng, x, 0.2) for k, x in enumerate([a, b] * 8)}
    return {"a": mutated(rng, a, 0.45), "b": mutated(rng, b, 0.45)[9:]}, relatives


def strangers(count):
    rng = random.Random(0)
    return {f"x{k}": generators.sequence(rng, AMINO_ACIDS, 50, 300) for k in range(count)}


def right_pairs(rows):
    numbers = [[len(row[: k + 1].replace("-", "")) for k in range(len(row))] for row in rows]
    return sum("-" not in (x, y) and i == j + 9 for x, y, i, j in zip(*rows, *numbers, strict=True))


def test_relatives_make_distant_pairs_more_right(tmp_path):
    alone = informed = 0
    for seed in range(8):
        family, relatives = distant_pair(seed)
        write_fasta(tmp_path / "db.fa", relatives | strangers(20))
        result = align_family(family, homologs=tmp_path / "db.fa")
        assert result.names == ("a", "b")
        assert {name[0] for some in result.homologs.values() for name in some} == {"r"}
        alone, informed = (
            alone + right_pairs(align_family(family).rows),
            informed + right_pairs(result.rows),
        )
    assert informed > alone + 80


def test_strangers_and_low_complexity_change_nothing(recsa):
    rng = random.Random(1)
    family = {name: x + "Q" * 30 + "SG" * 10 for name, x in distant_pair(1)[0].items()}
    simple = {f"q{k}": mutated(rng, "Q" * 80 + "SG" * 30, 0.15) for k in range(9)}
    write_fasta("f.fa", family)
    write_fasta("db.fa", strangers(50) | simple)
    _, out, err = recsa("align", "f.fa", "--homologs", "db.fa")
    assert (out, "no homolog was found" in err) == (recsa("align", "f.fa")[1], True)


def test_a_close_family_is_not_searched_and_says_so(recsa):
    family, relatives = distant_pair(1)
    write_fasta("f.fa", {"a": family["a"], "c": family["a"][3:] + "W"})
    write_fasta("db.fa", relatives)
    assert "close enough not to gain" in recsa("align", "f.fa", "--homologs", "db.fa")[2]
    assert parse_table(Path("f.homologs.tsv").read_text()) == []


@pytest.mark.parametrize(
    ("text", "message"),
    [("", "FASTA"), ("<html>", "FASTA"), (">a\n" + "GATTACA" * 9, "DNA or RNA")],
)
def test_a_database_of_no_proteins_is_refused(recsa, text, message):
    write_fasta("f.fa", distant_pair(1)[0])
    Path("db.fa").write_text(text)
    status, _, err = recsa("align", "f.fa", "--homologs", "db.fa")
    assert (status, "db.fa" in err, message in err or "no sequence" in err) == (2, True, True)


def test_the_workflow_gives_the_commands_result_and_keeps_the_hits(recsa, tmp_path):
    family, relatives = distant_pair(2)
    write_fasta("f.fa", family)
    write_fasta("db.fa", relatives)
    write_fasta("seed.fa", {"a": family["a"][59:69], "b": family["b"][50:60]})
    Path("db.fa.gz").write_bytes(gzip.compress(Path("db.fa").read_bytes()))
    config = "families=f.fa", "prosite=none", "homologs=db.fa.gz", "seed=seed.fa"
    status, log = elsewhere(tmp_path, *config)
    assert status == 0, log
    out = recsa("align", "f.fa", "--homologs", "db.fa.gz", "--seed", "seed.fa", "--threads", 2)[1]
    assert parse_fasta(out) == parse_fasta(Path("results/f/alignment.fasta").read_text())
    assert Path("f.homologs.tsv").read_text() == Path("results/f/homologs.tsv").read_text()
    assert "homologs inform 2 of 2 sequences" in Path("results/f/report.html").read_text()
    (kept,) = Path("work/homologs/kept").iterdir()
    before = kept.stat().st_mtime_ns
    assert "database" not in jobs_of(elsewhere(tmp_path, *config, "duplicate_names=skip")[1])
    assert kept.stat().st_mtime_ns == before
