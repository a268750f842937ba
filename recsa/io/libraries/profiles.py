"""The MA and PP lines of a generalized profile, as pftools' profile.txt defines them."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from recsa.core.errors import RecsaError, quote
from recsa.core.sequences import ALPHABET
from recsa.engine.profiles.kernels.scores import B0, B1, E0, E1, FORBIDDEN, STEP_NAMES, Tables
from recsa.engine.profiles.profile import (
    LINEAR,
    Z_SCORE,
    CutOff,
    Heading,
    Normalization,
    Profile,
    Rule,
)

Remark = Callable[[int, str], None]

MAX_POSITIONS, MAX_SCORE = 10_000, 30_000

_TOKEN = re.compile(r"\s*(?:/(\w+)\s*:|(\w+)\s*=\s*('[^']*'|[^;/'=]*?)\s*(?:;|$|(?=/)))")
_RULE = re.compile(r"(\w+)(?:\((-?[\d.]+)\))?")
_KNOWN_RULES = (
    "PROMOTED_BY",
    "DEMOTED_BY",
    "COMPETES_HIT_WITH",
    "COMPETES_SEQ_WITH",
    "PROMOTE_REPEAT",
)
_ZERO_BY_DEFAULT = ("B0", "B1", "E0", "E1", "D", "BM", "MM", "ME", "II", "DD")
_DEFAULTS = {name: "0" if name in _ZERO_BY_DEFAULT else "*" for name in STEP_NAMES}
_DEFAULTS |= dict.fromkeys(("M", "M0", "I", "I0"), "0")
_NOT_SCORES = ("SY", "SY_M", "SY_I")
_PARAMETERS = {LINEAR: 2, Z_SCORE: 5}


class UnsupportedError(Exception):
    """The entry is sound, but has a feature that recsa lacks."""


class DamagedError(RecsaError):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


class _Block(NamedTuple):
    line: int
    kind: str
    values: dict[str, str]

    def number(self, key: str) -> float:
        """The first, if it is a list."""
        try:
            value = float(self.values[key].split(",")[0])
        except (KeyError, ValueError):
            value = np.nan
        if not abs(value) < 1e15:
            raise DamagedError(self.line, f"/{self.kind} needs a number for {key}")
        return value


def parse_profile(
    heading: Heading, lines: Sequence[str], first_line: int, remark: Remark
) -> Profile:
    """What is irregular, and yet read as pftools reads it, gets a `remark` with its line."""
    blocks = list(_blocks(lines, first_line))
    if not any(block.kind in ("M", "I") for block in blocks):
        raise UnsupportedError("it has no positions")
    named = {block.kind: block for block in blocks}
    for kind in ("GENERAL_SPEC", "DISJOINT", "CUT_OFF"):
        if kind not in named:
            raise DamagedError(first_line, f"it has no /{kind} block")
    tables = _tables(blocks, named["GENERAL_SPEC"], remark)
    protected = _protected(named["DISJOINT"], len(tables.steps) - 1, remark)
    if protected:  # Every hit has a share in the protected positions.
        tables.steps[protected[1] :, [B0, B1]] = FORBIDDEN
        tables.steps[: protected[0], [E0, E1]] = FORBIDDEN
    normalization, cut_offs = _cut_offs(blocks)
    return Profile(*heading, protected, normalization, cut_offs, tuple(_rules(lines)), tables)


def _statements(lines: Sequence[str], first_line: int) -> list[tuple[int, str]]:
    """The MA lines with their numbers. A line can break on either side of a comma or a sign."""
    joined: list[tuple[int, str]] = []
    for number, line in enumerate(lines, first_line):
        if line.startswith("MA") and (text := line[2:].strip()):
            if joined and (joined[-1][1].endswith((",", "=")) or text.startswith((",", "=", ";"))):
                text = joined.pop()[1] + text
            joined.append((number, text))
    if joined and joined[-1][1].endswith((",", "=")):
        raise DamagedError(joined[-1][0], "its last list is cut short")
    return joined


def _blocks(lines: Sequence[str], first_line: int) -> Iterator[_Block]:
    block = None
    for number, text in _statements(lines, first_line):
        at = 0
        while at < len(text):
            token = _TOKEN.match(text, at)
            if token and token[1]:
                if block:
                    yield block
                block = _Block(number, token[1], {})
            elif token and block:
                block.values[token[2]] = token[3].strip("'")
            else:
                raise DamagedError(number, f"{quote(text[at:].strip(), 40)} cannot be read")
            at = token.end()
    if block:
        yield block


def _tables(blocks: Sequence[_Block], general: _Block, remark: Remark) -> Tables:
    alphabet = general.values.get("ALPHABET", "").upper()
    if general.values.get("TOPOLOGY", "LINEAR") != "LINEAR":
        raise UnsupportedError("it is circular")
    if not alphabet:
        raise DamagedError(general.line, "/GENERAL_SPEC has no ALPHABET")
    if set(alphabet) <= set("ACGTUN"):
        raise UnsupportedError("it is for nucleotides")
    rows = _Rows(len(alphabet))
    for block in blocks:
        rows.add(block)
    rows.close(blocks[-1])
    length = len(rows.steps) - 1
    if "LENGTH" in general.values and general.number("LENGTH") != length:
        stated = general.values["LENGTH"]
        remark(general.line, f"it states {stated} match positions, and is read with its {length}")
    if length > MAX_POSITIONS:
        raise UnsupportedError(f"it has over {MAX_POSITIONS:,} positions")
    # The last score of a row is that of letters outside the alphabet.
    order = [alphabet.find(letter) for letter in ALPHABET]
    matches, inserts = (np.array(x, np.int16).take(order, 1) for x in (rows.matches, rows.inserts))
    matches[:, -1] = inserts[:, -1] = FORBIDDEN  # No hit crosses a stop.
    return Tables(np.array(rows.steps, np.int16), matches, inserts)


class _Rows:
    """Positions alternate between insert and match; one that is left out has the defaults."""

    def __init__(self, letters: int) -> None:
        self._letters, self._delete = letters, FORBIDDEN
        self._defaults = {k: self._scores(_Block(0, "", _DEFAULTS), k) for k in _DEFAULTS}
        self._default_steps = [self._defaults[name][0] for name in STEP_NAMES]
        self.steps: list[list[int]] = []
        self.inserts: list[list[int]] = []
        self.matches = [[FORBIDDEN] * (letters + 1)]

    def add(self, block: _Block) -> None:
        if block.kind not in ("DEFAULT", "M", "I"):
            return
        own = {key: self._scores(block, key) for key in block.values if key not in _NOT_SCORES}
        awaits_insert = len(self.steps) < len(self.matches)
        if block.kind == "DEFAULT":
            self._defaults |= own
            self._default_steps = [self._defaults[name][0] for name in STEP_NAMES]
        elif block.kind == "M":
            if awaits_insert:
                self._add_insert({})
            self._add_match(own)
        else:
            if not awaits_insert:
                self._add_match({})
            self._add_insert(own)

    def close(self, block: _Block) -> None:
        if len(self.steps) < len(self.matches):
            self._add_insert({})
        if len(self.matches) == 1:
            raise DamagedError(block.line, "it has no match position")

    def _add_match(self, own: dict[str, list[int]]) -> None:
        letters, others, delete = (own.get(x) or self._defaults[x] for x in ("M", "M0", "D"))
        self.matches.append(letters + others)
        self._delete = delete[0]

    def _add_insert(self, own: dict[str, list[int]]) -> None:
        steps = self._default_steps.copy()
        for key in own.keys() & STEP_NAMES:
            steps[STEP_NAMES.index(key)] = own[key][0]
        steps[STEP_NAMES.index("D")] = self._delete
        self.steps.append(steps)
        self.inserts.append(
            (own.get("I") or self._defaults["I"]) + (own.get("I0") or self._defaults["I0"])
        )

    def _scores(self, block: _Block, key: str) -> list[int]:
        if key not in _DEFAULTS:
            raise UnsupportedError(f"it has the unknown parameter {key}")
        texts = block.values[key].split(",")
        try:
            scores = [None if "*" in text and text.strip() == "*" else int(text) for text in texts]
        except ValueError:
            if re.fullmatch(r"(\s*(-?\d*\.?\d+|\*)\s*(,|$))+", block.values[key]):
                raise UnsupportedError("its scores are not whole numbers") from None
            raise DamagedError(
                block.line, f"{key}={quote(block.values[key], 40)} is no score"
            ) from None
        if max(map(abs, filter(None, scores)), default=0) > MAX_SCORE:
            raise UnsupportedError(f"it has a score beyond {MAX_SCORE:,}")
        count = self._letters if key in ("M", "I") else 1
        if len(scores) not in (1, count):
            raise DamagedError(block.line, f"{key} has {len(scores)} scores in place of {count}")
        return [FORBIDDEN if x is None else x for x in scores] * (count // len(scores))


def _protected(block: _Block, length: int, remark: Remark) -> tuple[int, int] | None:
    definition = block.values.get("DEFINITION", "")
    if definition == "UNIQUE":
        return None
    if definition != "PROTECT":
        raise UnsupportedError(f"its hits are disjoint by the rule {definition or 'none'}")
    first, last = int(block.number("N1")), int(block.number("N2"))
    if first > last:
        raise DamagedError(block.line, f"it protects positions {first} to {last}")
    inside = min(max(first, 1), length), min(max(last, 1), length)
    if inside != (first, last):
        remark(block.line, f"it protects positions {first} to {last}, and has only 1 to {length}")
    return inside


def _cut_offs(blocks: Sequence[_Block]) -> tuple[Normalization | None, tuple[CutOff, CutOff]]:
    """With the normalization that level 0 is given in, or else the first."""
    listed = [block for block in blocks if block.kind == "CUT_OFF"]
    levels = {block.number("LEVEL") if "LEVEL" in block.values else 0: block for block in listed}
    if 0 not in levels:
        raise DamagedError(listed[0].line, "it has no cut-off of level 0")
    numbered = enumerate((block for block in blocks if block.kind == "NORMALIZATION"), 1)
    modes = {block.number("MODE") if "MODE" in block.values else k: block for k, block in numbered}
    mode = levels[0].number("MODE") if "MODE" in levels[0].values else min(modes, default=0)

    def cut_off(block: _Block) -> CutOff:
        is_normalized = (
            "N_SCORE" in block.values and "MODE" in block.values and block.number("MODE") == mode
        )
        score = block.number("N_SCORE") if is_normalized and mode in modes else None
        raw = int(block.number("SCORE")) if score is None or "SCORE" in block.values else 0
        return CutOff(raw, score, block.values.get("TEXT", ""))

    normalization = _normalization(modes[mode]) if mode in modes else None
    return normalization, (cut_off(levels[0]), cut_off(levels.get(-1, levels[0])))


def _normalization(block: _Block) -> Normalization:
    function = block.values.get("FUNCTION", "")
    if function not in _PARAMETERS:
        raise UnsupportedError(f"its scores are normalized by the function {function or 'none'}")
    found = Normalization(
        function, tuple(block.number(f"R{k + 1}") for k in range(_PARAMETERS[function]))
    )
    try:
        rises = all(found.line(length)[1] > 0 for length in (0, 10**6))
    except ArithmeticError:
        rises = False
    if not rises:
        raise UnsupportedError("its normalized score does not rise with the raw one")
    return found


def _rules(lines: Sequence[str]) -> Iterator[Rule]:
    for line in lines:
        kind, _, others = line[2:].strip().removeprefix("/").partition(":")
        if line.startswith("PP") and kind in _KNOWN_RULES:
            yield from (Rule(kind, x[1], float(x[2] or 0)) for x in _RULE.finditer(others))
