import random
from itertools import pairwise, product

import pytest

import generators
import oracle
from recsa import Motif, PatternError, UnsatisfiableError
from recsa.core.sequences import Record
from recsa.engine.motifs.matches import locate
from recsa.engine.motifs.targets import targets_of


def spans(motifs, sequence):
    try:
        located = locate(targets_of(motifs), Record("s", sequence))
        return [{(s, e) for e in found.ends for s in found.starts_of(e)} for found in located]
    except UnsatisfiableError:
        return [set() for _ in motifs]


def test_regexes_match_where_python_does():
    rng = random.Random(1)
    for _ in range(400):
        regex, sequence = generators.regex(rng, "ACG", 3), generators.sequence(rng, "ACG", 0, 9)
        expected = oracle.occurrences(regex, sequence)
        try:
            assert spans([Motif.from_regex(regex)], sequence) == [expected], (regex, sequence)
        except PatternError:
            assert not expected, regex


def test_patterns_match_where_their_regexes_do():
    rng = random.Random(2)
    for _ in range(400):
        pattern, sequence = generators.pattern(rng, "ACG"), generators.sequence(rng, "ACG", 0, 12)
        expected = oracle.occurrences(oracle.to_regex(pattern), sequence)
        assert spans([Motif.from_prosite(pattern)], sequence) == [expected], (pattern, sequence)


def test_ordered_motifs_keep_just_the_occurrences_that_leave_room():
    rng = random.Random(3)
    for _ in range(150):
        patterns = [generators.pattern(rng, "AC", 2) for _ in range(3)]
        sequence = generators.sequence(rng, "AC", 4, 9)
        each = [oracle.occurrences(oracle.to_regex(pattern), sequence) for pattern in patterns]
        chains = [c for c in product(*each) if all(x[1] <= y[0] for x, y in pairwise(c))]
        expected = [{chain[k] for chain in chains} for k in range(3)]
        assert spans([*map(Motif.from_prosite, patterns)], sequence) == expected


@pytest.mark.parametrize(
    ("pattern", "matching", "other"),
    [
        ("D", "DB", "NXZ"),
        ("[EK]", "EKZ", "QBX"),
        ("B", "BDN", "EX"),
        ("{D}", "ABNX*", "D"),
        ("[CU]", "CUcu", "X"),
        ("X", "AXU*", ""),
    ],
)
def test_unsure_residues_follow_prosite(pattern, matching, other):
    found = spans([Motif.from_prosite(pattern)], matching + other)[0]
    assert found == {(k, k + 1) for k in range(len(matching))}


@pytest.mark.parametrize(
    "text",
    ["[AG]-x(4)-G-K-[ST].", " [ag] - X(4) - G\n-K-[ST] ", "[AG]x(4)GK[ST]", "[AG]\u2013x(4)GK[ST]"],
)
def test_spellings_of_one_pattern(text):
    assert Motif.from_prosite(text).pattern == Motif.from_prosite("[AG]-x(4)-G-K-[ST]").pattern


@pytest.mark.parametrize(
    ("parse", "text", "position", "cause"),
    [
        (Motif.from_prosite, "", 1, "found the end"),
        (Motif.from_prosite, "[AG-x(4)", 4, "close the bracket at position 1"),
        (Motif.from_prosite, "A--G", 3, "found '-'"),
        (Motif.from_prosite, "A - G -", 8, "found the end"),
        (Motif.from_prosite, "A-x(4,2)", 4, "backwards"),
        (Motif.from_prosite, "A-x(4", 4, "expected a count"),
        (Motif.from_prosite, "A-[]", 3, "no residue"),
        (Motif.from_prosite, "A-<G", 3, "found '<'"),
        (Motif.from_prosite, "A>-G", 3, "after the end"),
        (Motif.from_prosite, "[A>]-G", 5, "nothing may follow"),
        (Motif.from_prosite, "A-x(1000000)", 12, "over 5,000"),
        (Motif.from_regex, "A(CG", 2, "never closed"),
        (Motif.from_regex, "AC)", 3, "closes no group"),
        (Motif.from_regex, "*A", 1, "nothing to repeat"),
        (Motif.from_regex, "A-C", 2, "expected a residue"),
        (Motif.from_regex, "A{3,1}", 2, "backwards"),
        (Motif.from_regex, "A(?=C)", 2, "lookahead"),
        (Motif.from_regex, r"(A)\1", 4, "backreference"),
        (Motif.from_regex, "A++", 3, "possessive"),
        (Motif.from_regex, "((A{99}){99}){99}", 2, "over 5,000"),
        (Motif.from_regex, "(" * 5000, 51, "nested"),
    ],
)
def test_errors_give_the_position(parse, text, position, cause):
    with pytest.raises(PatternError, match=f"position {position}: .*{cause}"):
        parse(text)


@pytest.mark.parametrize(
    ("regex", "cause"), [("^$", "cannot match"), ("(A?){4000}", "transitions")]
)
def test_unusable_regexes(regex, cause):
    with pytest.raises(PatternError, match=cause):
        Motif.from_regex(regex)


@pytest.mark.parametrize("parse", [Motif.from_prosite, Motif.from_regex])
def test_any_text_gives_a_motif_or_a_pattern_error(parse):
    rng, outcomes = random.Random(4), set()
    for _ in range(4000):
        try:
            outcomes.add(
                type(parse(generators.sequence(rng, "AAGx[]{}()<>-,.012^$*+?|\\ é\0", 0, 7)))
            )
        except PatternError:
            outcomes.add(PatternError)
    assert outcomes == {Motif, PatternError}
