from collections import defaultdict
from xml.etree import ElementTree

import pytest

from generators import write_fasta
from recsa.io.results.features import colours_of

ROWS = {
    "ref": "---MKWC------------HLDE",
    "long": "GGGMKYCPPPPPPPPPPPPHL-E",
    "same": "---MKWC--A---------HLDE",
}


def lines_of(recsa, *options):
    """The texts of each line of the figure, by the first of them."""
    write_fasta("a.fa", ROWS)
    assert recsa("figure", "a.fa", *options, "-o", "f.svg")[0] == 0
    lines = defaultdict(list)
    for x in ElementTree.parse("f.svg").getroot():
        if x.text:
            y = float(x.get("y")) + ("font-size" in x.attrib)  # A count stands a little higher.
            lines[y].append((float(x.get("x")), x.text))
    texts = ([text for _, text in sorted(line)] for line in lines.values())
    return {first: " ".join(rest) for first, *rest in texts}


def test_insertions_fold_to_counts_and_rows_have_their_identity(recsa):
    lines = lines_of(recsa, "--fold-insertions", "--reference", "ref")
    assert lines["ref"] == "M K W C H L D E 8 100%"
    assert lines["long"] == "3 M K Y C 12 H L - E 22 86%"
    assert lines["same"] == "M K W C 1 H L D E 9 100%"
    assert "conservation" in lines


def test_differences_are_from_the_reference_even_if_it_is_not_chosen(recsa):
    lines = lines_of(recsa, "--differences", "--sequences", "long", "--columns", "3-8")
    assert (lines["ref"], lines["long"]) == ("- M K W C - 4 100%", "G . . Y . P 8 86%")


def test_the_conservation_track_has_the_scores_of_all_rows(recsa):
    lines_of(recsa, "--fold-insertions", "--sequences", "ref", "same")
    boxes = [x for x in ElementTree.parse("f.svg").getroot() if x.get("width") == "9"]
    heights = [float(x.get("height")) for x in boxes]
    assert [x == max(heights) for x in heights] == [1, 1, 0, 1, 1, 1, 0, 1]


@pytest.mark.parametrize("count", [8, 60])
def test_different_domains_have_different_colours(count):
    colours = colours_of([*(f"PS{k}" for k in range(count)), "PS0#2"])
    assert (len(set(colours.values())), colours["PS0#2"]) == (count, colours["PS0"])
