"""A small family with a catalytic histidine, and what each member has there."""

import random
from pathlib import Path

import generators
from generators import AMINO_ACIDS
from oracle import parse_table

PARENT = generators.sequence(
    random.Random(1), AMINO_ACIDS.replace("H", "").replace("C", ""), 90, 90
)
LIVE = PARENT[:10] + "C" + PARENT[11:50] + "H" + PARENT[51:70] + "C" + PARENT[71:]
FAMILY = {
    "live": LIVE,
    "longer": "MKWW" + LIVE[:30] + LIVE[32:],
    "dead": LIVE[3:50] + "A" + LIVE[51:],
    "fragment": LIVE[:40],
    "unread": LIVE[:50] + "X" + LIVE[51:],
}
ANSWER = {
    "live": ("51", "H", "same"),
    "longer": ("53", "H", "same"),
    "dead": ("48", "A", "differs"),
    "fragment": ("", "", "absent"),
    "unread": ("51", "X", "unsure"),
}


def table(path):
    return parse_table(Path(path).read_text())
