import math
import random
import re
from collections import Counter
from pathlib import Path

import pytest
from pyhmmer import easel

from generators import AMINO_ACIDS, mutated, sequence, write_fasta
from oracle import parse_fasta, parse_table
from recsa import RecsaError, align_family
from recsa.engine.alignment.columns import Columns

PROTEIN = "MSTEVDNKLRGFYPQHWACIDLKEGRTNVSAYFPMQHDWLEGKCRITNSVA"
FAMILY = {
    "ref": PROTEIN,
    "his": PROTEIN[:9] + "H" + PROTEIN[10:],
    "short": PROTEIN[2:9] + "H" + PROTEIN[10:30] + "W" + PROTEIN[31:],
    "lys": PROTEIN[:9] + "K" + PROTEIN[10:],
}


def weights_of(rows):
    used = [column for column in zip(*rows, strict=True) if 2 * column.count("-") <= len(rows)]
    shares = [
        [1 / (len(set(x) - {"-"}) * x.count(x[k])) for x in used if x[k] != "-"]
        for k in range(len(rows))
    ]
    return [sum(own) / len(own) for own in shares]


def scores_of(rows):
    rows = sorted(set(rows))
    weights, scores = weights_of(rows), []
    for column in zip(*rows, strict=True):
        letters = Counter()
        for letter, weight in zip(column, weights, strict=True):
            letters[letter] += weight * (letter != "-")
        total = sum(letters.values())
        entropy = -sum(x / total * math.log(x / total, 20) for x in letters.values() if x)
        scores.append((1 - entropy) * total / sum(weights))
    return scores


def random_family(seed):
    rng = random.Random(seed)
    parent = sequence(rng, AMINO_ACIDS, 40, 80)
    family = {f"s{k}": mutated(rng, parent, 0.3) for k in range(rng.randint(6, 12))}
    return family | {"copy": family["s0"], "fragment": family["s1"][10:35]}


@pytest.mark.parametrize("seed", range(5))
def test_the_table_is_a_direct_computation_and_the_page_and_pymol_agree(recsa, seed):
    write_fasta("f.fa", random_family(seed))
    options = "--reference", "s2", "--first-number", 11, "--confidence", "--pymol", "s.py"
    rows = parse_fasta(recsa("align", "f.fa", "--conservation", "--report", *options)[1])
    found, sure = (
        parse_table(Path(f"f.{x}.tsv").read_text()) for x in ("conservation", "confidence")
    )
    scores, columns = scores_of(rows.values()), list(zip(*rows.values(), strict=True))
    own = [k for k, letter in enumerate(rows["s2"]) if letter != "-"]
    low, high = min(scores[k] for k in own), max(scores[k] for k in own)
    page = re.search(r'"conservation":\[(.*?)]', Path("f.report.html").read_text())[1].split(",")
    for number, (k, x) in enumerate(zip(own, found, strict=True), 11):
        assert (x["position"], x["residue"], x["column"]) == (
            str(number),
            rows["s2"][k],
            str(k + 1),
        )
        assert float(x["score"]) == pytest.approx(scores[k], abs=1e-4)
        assert -0.01 < int(x["grade"]) - 9 * (scores[k] - low) / (high - low) < 1.01
        assert float(x["gaps"]) == pytest.approx(columns[k].count("-") / len(rows), abs=1e-4)
        assert float(x["confidence"]) == float(sure[k]["confidence"])
        seen = [letter for letter in columns[k] if letter != "-"]
        shares = {item[0]: float(item[2:]) for item in x["residues"].split(",")}
        assert shares == pytest.approx({y: seen.count(y) / len(seen) for y in seen}, abs=1e-3)
        assert int(page[k]) == pytest.approx(100 * scores[k], abs=0.51)
        assert f"{number}:({x['residue']!r},{page[k]})" in Path("s.py").read_text()


def test_the_weights_are_hmmers():
    rng = random.Random(1)
    rows = sorted("".join(rng.choices("AAAC-DE", k=40)) for _ in range(12))
    texts = [easel.TextSequence(name=str(k), sequence=row) for k, row in enumerate(rows)]
    theirs = easel.TextMSA(name="x", sequences=texts).digitize(easel.Alphabet.amino())
    ours = Columns(rows).weights
    assert list(ours / ours.mean()) == pytest.approx(list(theirs.compute_weights("pb")))


def test_many_near_copies_count_about_as_one():
    rng = random.Random(1)
    others = ["".join(rng.choices(AMINO_ACIDS, k=200)) for _ in range(4)]
    rows = [letter + row for letter, row in zip("WDKS", others, strict=True)]
    copies = [rows[0][:k] + "C" + rows[0][k + 1 :] for k in range(1, 21)]
    assert Columns(rows + copies).conservation[0] == pytest.approx(0.537, abs=0.02)
    assert Columns(rows).conservation[0] == pytest.approx(0.537, abs=0.002)


def test_a_few_sequences_get_a_warning_and_the_first_stands_in_for_a_reference():
    with pytest.warns(UserWarning, match="says little with only 4 distinct sequences"):
        frame = align_family(FAMILY).conservation_frame()
    assert "".join(frame["residue"]) == PROTEIN
    assert frame.set_index("position").loc[10, "residues"] == "H:0.5,K:0.25,R:0.25"


@pytest.mark.parametrize(
    "sites",
    [
        "R10H\n20-22\n",
        "# mine\np.Arg10His, 20\u201322  # a loop\n",
        "p.(Arg10His);I20;21;L22\r\n",
        "variant\np.R10H\n20-22\n",
        "position,label\nArg10His,R10H\n20-22,\n",
    ],
)
def test_a_list_of_variants_and_ranges_belongs_to_the_reference(align, sites):
    found = align(FAMILY, "--reference", "ref", sites=sites)
    assert list(found) == ["R10H", "I20", "D21", "L22"]
    rows = [x for x in parse_table(Path("o.residues.tsv").read_text()) if x["variant"] == "H"]
    assert [x["has_variant"] for x in rows] == ["no", "yes", "yes", "no"]
    assert [x["position"] for x in rows] == ["10", "10", "8", "10"]
    assert len({(x["score"], x["grade"]) for x in rows}) == 1


def test_a_variant_is_evidence_and_makes_nobody_a_dead_enzyme(recsa):
    write_fasta("f.fa", FAMILY)
    err = recsa("align", "f.fa", "--reference", "ref", "--sites", "R10H,R10W", "--report")[2]
    assert "R10H: conservation grade 1 of 9; 2 of 4 have H (his, short)" in err
    assert "R10W: conservation grade 1 of 9; 0 of 4 have W" in err
    page = Path("f.report.html").read_text()
    assert "his (H10), short (H8)" in page
    for text in (err, page):
        assert "no clinical prediction" in text
        assert "at a functional site" not in text
    frame = align_family(FAMILY, reference="ref", sites=["R10H", 20]).residues_frame()
    assert list(frame["has_variant"]) == ["no", "yes", "yes", "no", "", "", "", ""]


def test_labelled_ranges_pair_from_left_to_right(align):
    found = align(FAMILY, sites="sequence,position,label\nref,20-21,loop\nshort,18-19,loop\n")
    assert [found[x]["short"][0] for x in ("loop", "loop#2")] == ["18", "19"]


@pytest.mark.parametrize(
    ("sites", "message"),
    [
        ("K10H", "ref has R at 10, not K"),
        ("R10H\np.Arg10fs", "line 2: .*no substitution"),
        ("R10*", "no substitution"),
        ("p.Arg10Ter", "no substitution"),
        ("p.Arg10Foo", "'Foo' is not a residue"),
        ("R10H loop", "'loop' is not a position"),
        ("22-20", "no residues 22 to 20"),
        ("1-999999999", "no residues 1 to 999999999; it has 1 to 51"),
    ],
)
def test_a_wrong_variant_or_range_is_refused(align, sites, message):
    with pytest.raises(RecsaError, match=message):
        align(FAMILY, "--reference", "ref", sites=sites)


def test_a_list_needs_a_reference():
    with pytest.raises(RecsaError, match="name no sequence, so give a reference"):
        align_family(FAMILY, sites="R10H")
