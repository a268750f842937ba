import gzip
import random
from pathlib import Path

import pytest

import generators
from generators import AMINO_ACIDS, write_fasta
from oracle import parse_fasta, parse_table
from recsa import Motif, align_family
from recsa.engine.homologs.database import chunks_of, residues_of
from relatives import KINDS, is_under, relative_of, shared_columns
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
        alone += right_pairs(align_family(family).rows)
        informed += right_pairs(result.rows)
    assert informed > alone + 80


def test_strangers_and_low_complexity_change_nothing(recsa):
    rng = random.Random(1)
    family = {name: x + "Q" * 30 + "SG" * 10 for name, x in distant_pair(1)[0].items()}
    simple = {f"q{k}": mutated(rng, "Q" * 80 + "SG" * 30, 0.15) for k in range(9)}
    write_fasta("f.fa", family)
    write_fasta("db.fa", strangers(50) | simple)
    _, out, err = recsa("align", "f.fa", "--homologs", "db.fa")
    assert (out, "no homolog was found" in err) == (recsa("align", "f.fa")[1], True)


def with_database(seed, count=4):
    """Distant members, and for each some relatives with gaps of their own."""
    rng = random.Random(seed)
    root = generators.sequence(rng, AMINO_ACIDS, 160, 160)
    family = {f"m{k}": generators.mutated(rng, root, 0.6) for k in range(count)}
    relatives = [generators.mutated(rng, x, 0.4) for x in [*family.values()] * 25]
    return rng, family, {f"r{k}": x for k, x in enumerate(relatives)}


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("strategy", ["accurate", "fast"])
def test_close_relatives_stay_under_their_parent(tmp_path, seed, strategy):
    (rng, family, database), planted = with_database(seed), {}
    for kind in KINDS:
        parent = f"m{rng.randrange(4)}"
        family[kind], origins = relative_of(rng, family[parent], kind)
        planted[kind] = parent, origins
    write_fasta(tmp_path / "db.fa", database)
    result = align_family(family, homologs=tmp_path / "db.fa", strategy=strategy)
    rows = dict(zip(result.names, result.rows, strict=True))
    assert {"m0", "isoform"} <= set(result.homologs)
    assert [
        k for k, (x, origins) in planted.items() if not is_under(rows[k], rows[x], origins)
    ] == []


def test_no_order_and_no_thread_count_changes_the_result(tmp_path, monkeypatch):
    """The pool overflows, in a database of many chunks that has sequences twice."""
    monkeypatch.setattr("recsa.engine.homologs.candidates.POOL_SIZE", 30)
    monkeypatch.setattr("recsa.engine.homologs.database.DATABASE_CHUNK", 2000)
    (rng, family, database), found = with_database(1), []
    entries = [*(database | strangers(99) | {f"z{k}": x for k, x in database.items()}).items()]
    for threads in (1, 2):
        write_fasta(tmp_path / "db.fa", dict(rng.sample(entries, len(entries))))
        shuffled = dict(rng.sample([*family.items()], len(family)))
        result = align_family(shuffled, homologs=tmp_path / "db.fa", threads=threads)
        found.append(
            (shared_columns(dict(zip(shuffled, result.rows, strict=True))), result.homologs)
        )
    assert found[0] == found[1]
    assert len({name for some in found[0][1].values() for name in some}) == 30


def test_a_relative_counts_only_in_the_domain_that_it_shares(recsa):
    rng, family, _ = with_database(2)
    domain = generators.sequence(rng, AMINO_ACIDS, 90, 90)
    family["m0"] = domain + family["m0"]
    write_fasta("f.fa", family)
    write_fasta("db.fa", {k: mutated(rng, domain, 0.4) + x for k, x in strangers(12).items()})
    recsa("align", "f.fa", "--homologs", "db.fa")
    used = parse_table(Path("f.homologs.tsv").read_text())
    assert (len(used), {row["sequence"] for row in used}) == (12, {"m0"})
    assert sorted(int(row["end"]) for row in used)[8] <= 95


def test_a_coiled_coil_makes_no_relative(tmp_path):
    rng, family, _ = with_database(3)

    def coil():
        heptad = "LIM", "EKQA", "EKRDS", "LV", "EKQR", "ANDST", "EKQ"
        return "".join(rng.choice(letters) for letters in heptad * 30)

    write_fasta(tmp_path / "db.fa", {f"c{k}": coil() for k in range(30)})
    family = {name: x + coil() for name, x in family.items()}
    assert align_family(family, homologs=tmp_path / "db.fa").homologs == {}


def test_motifs_and_given_rows_hold_with_homologs(tmp_path):
    _, family, database = with_database(4, 5)
    write_fasta(tmp_path / "db.fa", database)
    family = {k: x[: 20 * n] + "WCWHW" + x[20 * n :] for n, (k, x) in enumerate(family.items())}
    a, b = family.pop("m0"), family.pop("m1")
    given = {"m0": ("-" * 20 + a).ljust(220, "-"), "m1": b.ljust(220, "-")}
    motifs = [Motif.from_prosite("W-C-W-H-W")]
    result = align_family(family, motifs, add_to=given, homologs=tmp_path / "db.fa")
    assert len(result.homologs) == 5
    assert len({row.index("WCWHW") for row in result.rows}) == 1
    assert shared_columns(dict(zip(given, result.rows, strict=False))) == shared_columns(given)


def test_a_close_family_is_not_searched_and_says_so(recsa):
    family, relatives = distant_pair(1)
    write_fasta("f.fa", {"a": family["a"], "c": family["a"][3:] + "W"})
    write_fasta("db.fa", relatives)
    assert "close enough not to gain" in recsa("align", "f.fa", "--homologs", "db.fa")[2]
    assert parse_table(Path("f.homologs.tsv").read_text()) == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "cannot be read as protein FASTA"),
        ("<html>", "cannot be read as protein FASTA"),
        (">a\n", "it has no sequence"),
        (">a\n" + "GATTACA" * 9, "it has DNA or RNA"),
    ],
)
def test_a_database_of_no_proteins_is_refused(recsa, text, message):
    write_fasta("f.fa", distant_pair(1)[0])
    Path("db.fa").write_text(text)
    status, out, err = recsa("align", "f.fa", "--homologs", "db.fa")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert err.startswith(f"recsa: error: db.fa: {message}")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_database_may_be_saved_on_windows_and_have_stops_and_gaps(tmp_path, encoding):
    _, family, database = with_database(5)
    write_fasta(tmp_path / "plain.fa", database)
    text = "".join(
        f">{k} \u03b1-chain\r\n{x[:9]}--{x[9:].lower()}.\r\n" for k, x in database.items()
    )
    (tmp_path / "odd.fa").write_bytes(f"{text}>empty\r\n>stop\r\nMK*LV*\r\n".encode(encoding))
    plain, odd = (align_family(family, homologs=tmp_path / x) for x in ("plain.fa", "odd.fa"))
    assert {k: set(x) for k, x in odd.homologs.items()} == {
        k: set(x) for k, x in plain.homologs.items()
    }
    assert len(odd.homologs) == 4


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


def test_a_late_oddity_in_the_database_loses_no_sequence_and_repeats_none(tmp_path, monkeypatch):
    monkeypatch.setattr("recsa.engine.homologs.database.DATABASE_CHUNK", 1000)
    proteins = strangers(60)
    write_fasta(tmp_path / "db.fa", proteins | {"x40": proteins["x40"] + "."})
    read = [(x.name, residues_of(x)) for chunk in chunks_of(tmp_path / "db.fa") for x in chunk]
    assert read == [*proteins.items()]


def test_a_cut_database_is_refused(recsa):
    _, family, database = with_database(1)
    write_fasta("f.fa", family)
    write_fasta("db.fa", database | strangers(500))
    Path("db.fa.gz").write_bytes(gzip.compress(Path("db.fa").read_bytes())[:-2000])
    status, out, err = recsa("align", "f.fa", "--homologs", "db.fa.gz")
    assert (status, out, "db.fa.gz" in err, "Traceback" in err) == (2, "", True, False)
