"""The problem as it is defined, solved by brute force. Nothing here imports recsa."""

import re
from functools import cache
from itertools import combinations, groupby, product

END_GAPS = re.compile(r"^-+|-+$")


def to_regex(pattern):
    """A PROSITE pattern in Python's syntax, with one group for each element."""
    pattern = pattern.rstrip(".")
    begin, end = "^" * pattern.startswith("<"), "$" * pattern.endswith(">")
    groups = []
    for element in pattern.removeprefix("<").removesuffix(">").split("-"):
        body, _, count = element.partition("(")
        body = "." if body in "xX" else body.replace("{", "[^").replace("}", "]")
        if ">" in body:
            body = body.replace(">", "") + "|$"
        if "<" in body:
            body = body.replace("<", "") + "|^"
        groups.append(f"({body}{{{count[:-1]}}})" if count else f"({body})")
    return begin + "".join(groups) + end


def match_span(regex, sequence, start, end):
    """The match of exactly sequence[start:end], with ^ and $ meaning the whole sequence's ends."""
    exact = re.compile(f"(?:{regex})(?=.{{{len(sequence) - end}}}$)")
    return exact.match(sequence, start) if start < end else None


def occurrences(regex, sequence):
    spans = combinations(range(len(sequence) + 1), 2)
    return {span for span in spans if match_span(regex, sequence, *span)}


def rescore(rows, substitution, gap_open, gap_extend, free_end_gaps=False):
    total = sum(substitution(x, y) for x, y in zip(*rows, strict=True) if "-" not in (x, y))
    for row in rows:
        charged = END_GAPS.sub("", row) if free_end_gaps else row
        for is_gap, run in groupby(charged, lambda char: char == "-"):
            total -= is_gap * (gap_open + (len(list(run)) - 1) * gap_extend)
    return total


@cache
def alignments(a, b):
    """Every alignment of a and b."""
    if not a or not b:
        return [(a + "-" * len(b), "-" * len(a) + b)]
    moves = [(a[0], b[0], a[1:], b[1:]), (a[0], "-", a[1:], b), ("-", b[0], a, b[1:])]
    return [(x + s, y + t) for x, y, *rest in moves for s, t in alignments(*rest)]


def path_points(rows, origin=(0, 0)):
    points = [origin]
    for x, y in zip(*rows, strict=True):
        points.append((points[-1][0] + (x != "-"), points[-1][1] + (y != "-")))
    return points


def satisfies(points, allowed):
    """Whether, for each constraint in turn, a run of columns holds a match in both rows."""
    first_free = 0
    for in_a, in_b in allowed:
        ends = [
            last
            for first, last in combinations(range(first_free, len(points)), 2)
            if (points[first][0], points[last][0]) in in_a
            and (points[first][1], points[last][1]) in in_b
        ]
        if not ends:
            return False
        first_free = min(ends)
    return True


def best_score(a, b, regexes, substitution, gap_open, gap_extend, mode):
    """The best score over all alignments that satisfy the constraints; None if none does."""
    allowed = [(occurrences(regex, a), occurrences(regex, b)) for regex in regexes]
    if not all(in_a and in_b for in_a, in_b in allowed):
        return None

    def extents(sequence):
        if mode != "local":
            return [(0, len(sequence))]
        return [(0, 0), *combinations(range(len(sequence) + 1), 2)]

    scored = [
        (rescore(rows, substitution, gap_open, gap_extend, mode == "semiglobal"), rows, (i, j))
        for (i, stop_a), (j, stop_b) in product(extents(a), extents(b))
        for rows in alignments(a[i:stop_a], b[j:stop_b])
    ]
    for score, rows, origin in sorted(scored, reverse=True):
        if satisfies(path_points(rows, origin), allowed):
            return score
    return None


def check_pair(pair, a, b, regexes, substitution, gap_open, gap_extend, mode="global"):
    """Assert that a result has its score, the sequences' residues and the motifs where it says."""
    for row, sequence, (start, end) in zip(pair.rows, (a, b), pair.extent, strict=True):
        assert row.replace("-", "") == sequence[start:end]
        assert mode == "local" or (start, end) == (0, len(sequence))
    assert ("-", "-") not in zip(*pair.rows, strict=True)
    score = rescore(pair.rows, substitution, gap_open, gap_extend, mode == "semiglobal")
    assert abs(score - pair.score) < 1e-6
    points = path_points(pair.rows, (pair.extent[0][0], pair.extent[1][0]))
    columns = []
    for regex, (in_a, in_b) in zip(regexes, pair.spans, strict=True):
        assert match_span(regex, a, *in_a)
        assert match_span(regex, b, *in_b)
        columns += [points.index(point) for point in zip(in_a, in_b, strict=True)]
    assert columns == sorted(columns)


def greedy_hits(pattern, sequence):
    """PROSITE's hits: each start's greedy match, unless it lies inside an earlier hit."""
    compiled, hits = re.compile(to_regex(pattern)), []
    for start in range(len(sequence)):
        found = compiled.match(sequence, start)
        if found and found.end() > max(start, hits[-1][1] if hits else 0):
            hits.append(found.span())
    return hits


def check_site(rows, columns, spans, pattern=None, regex=None):
    """Assert the guarantee for one constraint. `spans` maps a row's key to its occurrence."""
    first, stop = columns
    agreed = [{}]
    for key, (start, end) in spans.items():
        row = rows[key]
        sequence = row.replace("-", "")
        column_of = [column for column, char in enumerate(row) if char != "-"]
        assert [c for c in column_of if first <= c < stop] == column_of[start:end]
        assert match_span(regex or to_regex(pattern), _sure(sequence, pattern), start, end)
        if pattern:
            readings = _readings(pattern, _sure(sequence, pattern), start, end)
            own = [{n: column_of[i:j] for n, (i, j) in x.items() if i < j} for x in readings]
            both = (a | b for a in agreed for b in own if a | b == b | a)
            agreed = list({str(sorted(x.items())): x for x in both}.values())
            assert agreed


def _readings(pattern, sequence, start, end):
    """For each way to give the ranges a length, the spans of the other elements."""
    elements = pattern.split("-")
    ranges = [re.search(r"\((\d+),(?!\1\))(\d+)\)", element) for element in elements]
    choices = [
        [element.replace(x[0], f"({n})") for n in range(int(x[1]), int(x[2]) + 1)]
        if x
        else [element]
        for element, x in zip(elements, ranges, strict=True)
    ]
    for chosen in product(*choices):
        if found := match_span(to_regex("-".join(chosen)), sequence, start, end):
            yield {n: found.span(n) for n, x in enumerate(ranges, 1) if not x}


def _sure(sequence, pattern):
    """B and Z are read as D and Q, which is enough for the patterns that tests pair them with."""
    return sequence.replace("B", "D").replace("Z", "Q") if pattern else sequence


def parse_fasta(text):
    entries = (entry.split("\n", 1) for entry in ("\n" + text).split("\n>")[1:])
    return {header.split()[0]: "".join(body.split()) for header, body in entries}


def parse_table(text):
    header, *rows = (line.split("\t") for line in text.splitlines())
    return [dict(zip(header, row, strict=True)) for row in rows]


def check_files(sequences, rows, table, patterns):
    """Assert the guarantee from parsed output files; returns the number of constraints.

    `patterns` maps accessions to patterns. A stretch of a domain takes any residues, and any other
    constraint is its own pattern.
    """
    assert [(name, row.replace("-", "")) for name, row in rows.items()] == [*sequences.items()]
    assert len(set(map(len, rows.values()))) == 1
    blocks = []
    for name, group in groupby(table, lambda line: line["constraint"]):
        lines = list(group)
        (columns,) = {(int(x["first_column"]) - 1, int(x["last_column"])) for x in lines}
        spans = {x["sequence"]: (int(x["start"]) - 1, int(x["end"])) for x in lines}
        source = name.partition("#")[0]
        if stretch := re.fullmatch(r"[\w#]+:(\d+)-(\d+)", name):
            source = f"x({int(stretch[2]) - int(stretch[1]) + 1})"
        check_site(rows, columns, spans, patterns.get(source, source))
        for earlier, carriers in blocks:  # Only patterns of different sequences share a site.
            is_shared = not stretch and carriers.isdisjoint(spans) and earlier[0] < columns[1]
            assert earlier[1] <= columns[0] or is_shared
        blocks.append((columns, set(spans)))
    return len(blocks)
