import gzip
import random

import pytest

from generators import AMINO_ACIDS, sequence
from recsa import RecsaError
from recsa.core.messages import noted
from recsa.io.sequences import plain
from recsa.io.sequences.plain import plain_fasta
from recsa.io.sequences.reading import iter_sequences

ODDITIES = [
    *("*", ".", "-", "?", " ", "\t", "\r", "\0", "7", ";", "#", ">", "\n", "\n>", "\n>s0\n"),
    *("\u00e9", "\u00a0", "\ufeff", "\x0c", "\x85", "\n>ss_pred\nCC\n", "\n[success]\n"),
    "\n>biomart\nSequenceunavailable\n",
]


def random_fasta(rng):
    text = ""
    for k in range(rng.randint(1, 6)):
        lines = [sequence(rng, AMINO_ACIDS + "acx", 1, 12) for _ in range(rng.randint(1, 3))]
        description = rng.choice(["", " ", " a protein", "  two  spaces ", " a > b"])
        text += f">s{k}{description}\n" + "\n".join(lines) + rng.choice(["\n", "\n\n"])
    return text.rstrip("\n") if rng.random() < 0.3 else text


@pytest.mark.parametrize("part", [10, 10**6])
def test_it_gives_what_the_general_reader_does_or_leaves_the_file_to_it(
    tmp_path, monkeypatch, part
):
    monkeypatch.setattr(plain, "_PART_CHARACTERS", part)
    rng, path, odd_ones_read = random.Random(part), tmp_path / "f.fa", 0
    for round_number in range(1500):
        text, is_odd = random_fasta(rng), round_number % 5 > 0
        at = rng.randrange(len(text) + 1)
        text = text[:at] + rng.choice(ODDITIES) * is_odd + text[at:]
        path.write_bytes((gzip.compress if round_number % 7 == 0 else bytes)(text.encode()))
        warnings, found = [], plain_fasta(path)
        try:
            with noted(warnings):
                expected = list(iter_sequences(path))
        except RecsaError:
            expected = None
        if found is not None or not is_odd:
            assert (list(found), warnings) == (expected, []), text
            odd_ones_read += is_odd
    assert odd_ones_read > 50
