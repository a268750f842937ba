"""Copies, isoforms, fragments and strangers: what a biologist sees at a glance."""

import random
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import oracle
from generators import AMINO_ACIDS, mutated, sequence
from recsa import Criteria, Motif, Pin, RecsaError, Scoring, align_family, align_pair
from recsa.core.members import Sequences
from recsa.core.sequences import as_records
from recsa.engine.alignment.outcome import Prepared
from recsa.engine.alignment.verify import VerificationError, verify_copies
from recsa.engine.pairwise.parents import ParentFinder
from recsa.family import run_stages
from recsa.options import Settings
from recsa.prepare.recipe import Recipe
from recsa.runtime.parallel import Workers
from relatives import KINDS, columns, diverse_family, is_under, relative_of, shared_columns

STRATEGIES = ["accurate", "fast"]


def aligned(sequences, *motifs, **options):
    family = align_family(sequences, motifs, **options)
    return dict(zip(family.names, family.rows, strict=True))


def write_fasta(path, rows):
    Path(path).write_text("".join(f">{name}\n{row}\n" for name, row in rows.items()))


@pytest.mark.parametrize("different", [0, 0.1])
@pytest.mark.parametrize("adding", [False, True])
@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("kind", KINDS)
def test_a_relative_stands_under_its_parent(kind, strategy, adding, different):
    rng = random.Random(f"{kind} {different}")
    for count in (4, 9, 40):
        family = diverse_family(rng, count, 150)
        parent = rng.choice(list(family))
        residues, origins = relative_of(rng, family[parent], kind, different)
        if adding:
            rows = aligned({"new": residues}, add_to=aligned(family), strategy=strategy)
        else:
            rows = aligned(family | {"new": residues}, strategy=strategy)
        assert is_under(rows["new"], rows[parent], origins)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_sorting_signals_stand_together_after_tails_of_different_lengths(strategy):
    rng = random.Random(1)
    for signal in ("KDEL", "CVIM") * 3:
        family = {
            name: residues + sequence(rng, "GPQSTA", 6 * k + 3, 6 * k + 6) + signal
            for k, (name, residues) in enumerate(diverse_family(rng, 4, 120).items())
        }
        assert {row[-4:] for row in aligned(family, strategy=strategy).values()} == {signal}


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_hit_that_splicing_makes_does_not_tear_an_isoform_from_its_parent(strategy, library_of):
    rng = random.Random(1)
    head, exon, tail = (sequence(rng, "ADEGIKLNPQRSTV", 50, 50) for _ in range(3))
    parent = head + "WC" + exon + "WCHMY" + tail
    family = {f"h{k}": mutated(rng, head + exon, 0.2) + "WCHMY" + tail[k:] for k in range(4)}
    family |= {"parent": parent, "isoform": head + "WC" + exon[:1] + "MY" + tail}
    origins = [*range(53), *range(105, len(parent))]
    result = align_family(family, library=library_of("W-C-x-M-Y"), strategy=strategy)
    assert list(result.sites[0].spans) == [0, 1, 2, 3, 4]
    assert is_under(result.rows[5], result.rows[4], origins)


@pytest.mark.parametrize("junction", [79, 80, 88, 93, 96, 112])
def test_an_exon_may_be_skipped_right_after_a_motif(junction):
    """No path runs beside the gap's start then, so a pass that skips too much loses all."""
    for seed in range(12):
        rng = random.Random(seed)
        parent = sequence(rng, "ADEGIKLNPQRSTV", junction - 5, junction - 5) + "WCHMY"
        parent += "F" + sequence(rng, "ADEGIKLNPQRSTV", 130, 130)
        origins = [*range(junction), *range(junction + 63, len(parent))]
        family = {"parent": parent, "isoform": "".join(parent[k] for k in origins)}
        family |= {f"h{k}": x + "WCHMY" for k, x in enumerate(diverse_family(rng, 3, 90).values())}
        rows = aligned(family, Motif.from_prosite("W-C-H-M-Y"))
        assert is_under(rows["isoform"], rows["parent"], origins)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_family_of_fragments_leaves_its_whole_members_as_they_align_alone(strategy):
    rng = random.Random(2)
    whole = diverse_family(rng, 12, 200, 0.3)
    parents = {f"f{k}": rng.choice(list(whole)) for k in range(120)}
    made = {name: relative_of(rng, whole[x], "fragment", 0.1) for name, x in parents.items()}
    fragments = {name: residues for name, (residues, _) in made.items()}
    rows = aligned(whole | fragments, strategy=strategy)
    placed = [is_under(rows[name], rows[x], made[name][1]) for name, x in parents.items()]
    assert np.mean(placed) >= 0.97
    alone = aligned(whole, strategy=strategy)
    assert shared_columns({name: rows[name] for name in whole}) == shared_columns(alone)
    assert rows == aligned(whole | fragments, strategy=strategy, threads=3)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_neither_order_nor_copies_change_the_columns(strategy, library_of):
    rng, library = random.Random(3), library_of("W-C-H-W")
    for count in (3, 12, 45):
        family = diverse_family(rng, count, 80)
        family = {name: x[:40] + "WCHW" + x[40:] for name, x in family.items()}
        rows = aligned(family, strategy=strategy, library=library)
        originals = {f"copy{k}": rng.choice(list(family)) for k in range(20)}
        more = family | {name: family[original].lower() for name, original in originals.items()}
        shuffled = dict(rng.sample(list(more.items()), len(more)))
        expected = rows | {name: rows[original].lower() for name, original in originals.items()}
        assert aligned(shuffled, strategy=strategy, library=library) == expected


def test_only_pins_and_given_columns_tell_copies_apart():
    twins = dict.fromkeys("abc", "MKWCHLLDE")
    rows = aligned(twins, Pin({"a": (0, 1), "b": (2, 3)}))
    assert rows["a"].index("M") == rows["b"].index("W")
    assert rows["c"] in (rows["a"], rows["b"])
    pinned = align_family(twins | {"d": "AMKWCH"}, [Pin({"b": (8, 9), "d": (0, 1)})])
    assert len(set(pinned.rows[:3])) == 1
    assert list(pinned.sites[0].spans) == [1, 3]
    given = {"a": "MKWCH-LLDE", "b": "MKW-CHLLDE"}
    rows = aligned({"c": twins["c"]}, add_to=given)
    assert rows in (given | {"c": row} for row in given.values())


def test_the_final_check_catches_copies_with_different_rows():
    verify_copies(["AC-", "A-C", "a-c"], {0, 1})
    for fixed in (set(), {0}, {1}):
        with pytest.raises(VerificationError, match="is not its copy's"):
            verify_copies(["AC-", "A-C"], fixed)


def test_copies_count_towards_a_quorum_and_are_named_in_errors():
    family, motif = {"a": "GKS", "b": "AAA", "c": "GKS", "d": "AAA"}, Motif.from_prosite("G-K-S")
    half = align_family(family, [motif], criteria=Criteria(quorum=0.5))
    assert list(half.sites[0].spans) == [0, 2]
    with pytest.raises(RecsaError, match=r"^b, d: "):
        align_family(family, [motif], criteria=Criteria(quorum=0.6))


@pytest.mark.parametrize("skew", [0, 3])
def test_every_pair_of_copies_is_listed_with_its_own_alignment(skew, tmp_path):
    (tmp_path / "matrix").write_text(f"   A C W\nA 4 {skew - 2} -1\nC -2 5 -3\nW -1 -3 6\n")
    scoring, motifs = Scoring.from_matrix(tmp_path / "matrix", 3, 1), [Motif.from_prosite("W")]
    rng = random.Random(4)
    distinct = [sequence(rng, "AC", 1, 9) + "W" + sequence(rng, "AC", 1, 9) for _ in range(4)]
    sequences = rng.choices(distinct, k=9)
    recipe = Recipe(Settings(matrix=scoring, constraints=motifs))
    pairs = run_stages(Prepared("", Sequences.of(as_records(sequences))), recipe).listed_pairs
    assert [*zip(pairs.first, pairs.second, strict=True)] == [*combinations(range(9), 2)]
    for i, j in combinations(range(9), 2):
        listed = pairs.alignment(i, j)
        alone = align_pair(sequences[i], sequences[j], motifs, scoring, "semiglobal")
        assert (listed.score, listed.spans) == (alone.score, alone.spans)
        assert [row.replace("-", "") for row in listed.rows] == [sequences[i], sequences[j]]


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_stranger_is_named_and_disturbs_nobody(strategy):
    rng, named = random.Random(5), []
    for count in (4, 15, 40) * 4:
        family = diverse_family(rng, count, 120, 0.25)
        alone = align_family(family, strategy=strategy)
        stranger = {"stranger": sequence(rng, AMINO_ACIDS, 90, 200)}
        result = align_family(family | stranger, strategy=strategy)
        assert alone.unrelated == ()
        named.append(result.unrelated == ("stranger",))
        rest = [dict(zip(family, x.rows, strict=False)) for x in (alone, result)]
        assert not named[-1] or shared_columns(rest[0]) == shared_columns(rest[1])
    assert sum(named) >= 10


def test_a_stranger_is_named_on_the_page(recsa):
    rng = random.Random(6)
    stranger = {"odd_one": sequence(rng, AMINO_ACIDS, 120, 120)}
    write_fasta("family.fa", diverse_family(rng, 8, 120, 0.25) | stranger)
    warning = "no homology to the rest of the family was found for odd_one"
    assert warning in recsa("align", "family.fa", "--report")[2]
    assert warning in Path("family.report.html").read_text()


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_keeping_the_length_lists_every_residue_that_it_drops(strategy, recsa):
    rng = random.Random(7)
    family = diverse_family(rng, 14, 90, 0.3)
    old = aligned(dict(list(family.items())[:6]))
    old = {name: row[:30] + "-" + row[30:] for name, row in old.items()}
    write_fasta("old.fa", old)
    write_fasta("new.fa", {name: x for name, x in family.items() if name not in old})
    arguments = "new.fa", "--add-to", "old.fa", "--strategy", strategy, "-o", "out.fa"
    status, _, err = recsa("align", *arguments, "--keep-length", "--report")
    rows = oracle.parse_fasta(Path("out.fa").read_text())
    assert status == 0
    assert {name: rows[name] for name in old} == old
    assert len(set(map(len, rows.values()))) == 1
    dropped = oracle.parse_table(Path("out.dropped.tsv").read_text())
    assert f"{sum(len(row['residues']) for row in dropped)} residues of" in err
    restored = {name: row.replace("-", "") for name, row in rows.items()}
    for row in dropped:
        name, start = row["sequence"], int(row["start"]) - 1
        earlier = [x for x in dropped if x["sequence"] == name and int(x["start"]) <= start]
        before = len(columns(rows[name][: int(row["after_column"])]))
        assert start == before + sum(len(x["residues"]) for x in earlier)
        restored[name] = restored[name][:start] + row["residues"] + restored[name][start:]
    assert restored == family


def test_a_sequence_that_loses_part_of_a_motif_is_no_carrier():
    given, motifs = {"a": "MKCAHLLDE", "b": "MKCGHLLDE"}, [Motif.from_prosite("C-x(1,3)-H")]
    new = {"c": "MKCAWWHLLDE", "d": "PPMKCAHLLDE"}
    result = align_family(new, motifs, add_to=given, keep_length=True)
    assert result.rows[2:] == (given["a"], given["a"])
    assert result.sites[0].spans == dict.fromkeys((0, 1, 3), (2, 5))
    assert [(x.sequence, x.residues, x.constraints) for x in result.dropped] == [
        ("c", "WW", ("C-x(1,3)-H",)),
        ("d", "PP", ()),
    ]


def test_keeping_the_length_needs_an_alignment(recsa):
    assert "--keep-length needs --add-to" in recsa("align", "new.fa", "--keep-length")[2]
    with pytest.raises(RecsaError, match="keep_length needs add_to"):
        align_family(["A"], keep_length=True)


def test_parents_are_found_with_the_share_that_they_hold():
    rng = random.Random(8)
    whole = list(diverse_family(rng, 30, 200).values())
    made = [relative_of(rng, x, rng.choice(["fragment", "isoform"]), 0.1) for x in whole]
    records = as_records([*whole, *(residues for residues, _ in made), "X" * 40, "X" * 90, ""])
    lengths = np.array([len(record) for record in records])
    finder = ParentFinder(records, 5, Workers(1))
    found = finder.find(np.arange(len(records)), lengths + 1, 0.7)
    assert found.children.tolist() == list(range(30, 60))
    assert found.parents.tolist() == list(range(30))
    assert found.identities == pytest.approx(0.9, abs=0.03)
