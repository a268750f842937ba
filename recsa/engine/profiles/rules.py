"""PROSITE's post-processing, by which a hit's level depends on the other hits in its sequence."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, product

from recsa.engine.profiles.profile import Rule
from recsa.engine.profiles.search import Domain


@dataclass
class _Ranked:
    domain: Domain
    level: int


def with_final_levels(domains: Sequence[Domain]) -> Iterator[Domain]:
    """The `domains` are in the order of their sequences, then of the library. They include the
    weak.

    As in `ps_scan.pl`, rules within a profile go first, and the library's last profile first.
    """
    for _, in_sequence in groupby(domains, key=lambda domain: domain.sequence):
        ranked, by_profile = [_Ranked(x, -x.weak) for x in in_sequence], defaultdict(list)
        for hit in ranked:
            by_profile[hit.domain.profile.accession].append(hit)
        for hits in by_profile.values():
            _promote_repeats(hits)
        rules = [
            (x, rule)
            for x, hits in reversed(by_profile.items())
            for rule in hits[0].domain.profile.rules
        ]
        applied = set()
        # Two profiles name each other in a rule, which counts once.
        for accession, rule in sorted(rules, key=lambda x: x[1].other != x[0]):
            if rule.other in by_profile and (rule.kind, rule.other, accession) not in applied:
                _apply(rule, by_profile[accession], by_profile[rule.other])
                if rule.kind != "PROMOTED_BY":
                    applied.add((rule.kind, accession, rule.other))
        yield from (hit.domain._replace(weak=hit.level < 0) for hit in ranked)


def _promote(hits: Sequence[_Ranked]) -> None:
    for hit in hits:
        hit.level += hit.level < 0


def _demote(hits: Sequence[_Ranked]) -> None:
    for hit in hits:
        hit.level -= 1


def _promote_repeats(hits: Sequence[_Ranked]) -> None:
    """Beside one hit, a repeat's weak ones count; with RR, also if their scores add up."""
    cut_offs = hits[0].domain.profile.cut_offs
    if cut_offs[1].text in ("R?", "RR") and any(hit.level >= 0 for hit in hits):
        _promote(hits)
    elif cut_offs[1].text == "RR":
        needed = sum(cut_off.score or 0 for cut_off in cut_offs)
        if sum(hit.domain.score for hit in hits) >= needed > 0:
            _promote(hits)


def _apply(rule: Rule, these: Sequence[_Ranked], others: Sequence[_Ranked]) -> None:
    has_level = any(hit.level >= rule.value for hit in others)
    best, best_other = (max(hit.domain.score for hit in hits) for hits in (these, others))
    if rule.kind == "PROMOTED_BY" and has_level:
        _promote(these)
    elif rule.kind == "DEMOTED_BY" and has_level:
        _demote([hit for hit in these if hit.level >= 0])
    elif rule.kind == "PROMOTE_REPEAT" and len(these) > 1 and best_other >= rule.value:
        _promote(these)
    elif rule.kind == "COMPETES_SEQ_WITH":
        _demote(others if best > best_other else these)
    elif rule.kind == "COMPETES_HIT_WITH":
        for a, b in product(these, others):
            start, end = a.domain.start + rule.value, a.domain.end - rule.value
            overlap = max(start, b.domain.start) < min(end, b.domain.end)
            if overlap and a.domain.score != b.domain.score:
                _demote([min(a, b, key=lambda hit: hit.domain.score)])
