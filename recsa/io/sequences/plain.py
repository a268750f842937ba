"""Reads the commonest kind of file in one piece: FASTA with nothing to repair or to remark on."""

import re
from itertools import repeat
from pathlib import Path

from recsa.core.errors import RecsaError
from recsa.core.members import Sequences
from recsa.core.sequences import MAX_LENGTH
from recsa.core.textfiles import Source, read_bytes, unpacked_chunks
from recsa.io.sequences.recognition import head_of, recognize

_ODD = b"\0\r"
_SUSPECT_NAME = re.compile(r"^(?:(?:ss|sa|aa)_\w+|Cluster)$", re.MULTILINE)
"""HH-suite's annotations, and CD-HIT's list."""
_SUSPECT_RESIDUES = "UNAVAILABLE", "NOUTRIS"
"""Of what BioMart writes in place of a sequence."""
_HEAD_CHARACTERS, _PART_CHARACTERS = 2**16, 2**22


def plain_fasta(path: Source) -> Sequences | None:
    """What the general reader would give; or None, if it may do anything else with the file."""
    if not (text := _text_of(path)).startswith(">"):
        return None
    if recognize(head_of(text[:_HEAD_CHARACTERS].split("\n"))) != "fasta":
        return None
    names, residues, descriptions = list[str](), list[str](), list[str]()
    start = 0
    while start < len(text):
        stop = text.find("\n>", start + _PART_CHARACTERS) + 1 or len(text)
        records = text[start + 1 : stop].split("\n>")
        headers, _, bodies = zip(*map(str.partition, records, repeat("\n")), strict=True)
        letters, start = "\0".join(bodies).replace("\n", "").encode().upper(), stop
        if not letters.replace(b"\0", b"").isalpha():
            return None
        if any(word.encode() in letters for word in _SUSPECT_RESIDUES):
            return None
        residues += letters.decode().split("\0")
        some, _, rests = zip(*map(str.partition, headers, repeat(" ")), strict=True)
        listed = "\n".join(some)
        if listed.split() != list(some) or _SUSPECT_NAME.search(listed):
            return None
        names += some
        descriptions += map(str.strip, rests)
    found = Sequences(names, residues, descriptions)
    is_sound = 0 < found.lengths.min() <= found.lengths.max() <= MAX_LENGTH
    return found if is_sound and len(set(names)) == len(names) else None


def _text_of(path: Source) -> str:
    """Empty, unless it is UTF-8 with plain line ends. A pipe could not be read again."""
    try:
        if not Path(path).is_file():
            return ""
        content = b"".join(unpacked_chunks(read_bytes(path), str(path)))
        return "" if any(x in content for x in _ODD) else content.decode()
    except (RecsaError, UnicodeDecodeError, OSError):
        return ""
