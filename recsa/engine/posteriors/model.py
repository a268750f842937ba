"""Makes the model that a `Scoring` stands for, and asks it whether two things are related."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from recsa.core.scoring import Scoring, integer_scores, is_for_proteins
from recsa.core.sequences import ALPHABET, COMPOSITION, Record, are_nucleic
from recsa.engine.pairwise.parents import NUCLEIC_WORD, PROTEIN_WORD
from recsa.engine.posteriors.constants import (
    CLOSE_FAMILY,
    COST_RANGE,
    FITTED_COSTS,
    GAP_EXTEND,
    GAP_ODDS,
    GAP_OPEN,
    SPREAD,
    STIFFNESS,
)
from recsa.engine.posteriors.kernels.closeness import Model
from recsa.engine.posteriors.kernels.comparing import posteriors
from recsa.engine.posteriors.kernels.cores import core_of
from recsa.engine.posteriors.kernels.network import OUTPUTS, learned_scores_of
from recsa.engine.posteriors.kernels.sides import SYMBOLS, Hmm
from recsa.engine.posteriors.kernels.subalignments import (
    FIRST,
    LAST,
    LETTERS,
    NO_MARKS,
    ONWARD,
    PLAIN,
    Layout,
    Subalignment,
    with_homologs,
)
from recsa.engine.posteriors.learned import load_network
from recsa.engine.sizes import MOST_ACCURATE_SEQUENCES, MOST_MERGE_CELLS
from recsa.runtime.compiled.arrays import Floats
from recsa.runtime.compiled.floats import LANES

NO_NETWORK = np.empty((0, 0), np.float32)


def model_for(
    scoring: Scoring, records: Sequence[Record], identity: float = 0, *, learned: bool = False
) -> Model:
    """`identity` is the share of equal residues in the family's median pair."""
    is_protein = is_for_proteins(scoring) and not are_nucleic(records)
    model = _plain_model(scoring, is_protein)
    return model._replace(
        family_closeness=max(identity - model.chance_identity, 0.0)
        / max(1 - model.chance_identity, 1e-9),
        network=load_network() if learned and is_protein else model.network,
        is_large=len(records) > MOST_ACCURATE_SEQUENCES,
        most_cells=MOST_MERGE_CELLS,
    )


@lru_cache(maxsize=16)
def _plain_model(scoring: Scoring, is_protein: bool) -> Model:
    background = COMPOSITION if is_protein else dict.fromkeys("ACGT", 0.25)
    frequencies = np.array([background.get(letter, 0) for letter in ALPHABET])
    pairs, scores = np.outer(frequencies, frequencies), integer_scores(scoring)
    table = (scores.table + scores.table.T) / 2
    table -= (table * pairs).sum()
    unit = SPREAD / max(math.sqrt((table**2 * pairs).sum()), 1e-9)
    letter_odds = np.exp((unit * table).clip(-6, 6))
    letter_odds /= (letter_odds * pairs).sum()
    # Rounding hides the last bits, in which processors' exponentials differ.
    chance_identity = round(float((letter_odds * pairs).trace()), 4)
    costs = unit * np.array([scores.gap_open, scores.gap_extend]) / FITTED_COSTS
    opening, extending = costs.clip(*COST_RANGE).round(4).tolist()

    odds, by_closeness = np.zeros((2, SYMBOLS, 2 * LANES), np.float32)
    odds[:, :SYMBOLS], odds[:LETTERS, :LETTERS] = GAP_ODDS, letter_odds.round(5)
    for unknown in map(ALPHABET.index, "X*"):
        odds[unknown, :LETTERS] = odds[:LETTERS, unknown] = 1
    stiffness = np.zeros((1, 2 * LANES), np.float32)
    if is_protein:
        stiffness[0, :LETTERS] = [_stiffness_of(letter) for letter in ALPHABET]
    else:
        frequencies[ALPHABET.index("U")] = 0.25
    known = np.flatnonzero(frequencies)
    by_closeness[np.ix_(known, known)] = (
        np.diag(1 / frequencies[known]) - odds[np.ix_(known, known)]
    )

    gap_open, gap_extend = [opening * x for x in GAP_OPEN], [extending * x for x in GAP_EXTEND]
    distant = Hmm(odds, tuple(gap_open), tuple(gap_extend), stiffness)
    word = PROTEIN_WORD if is_protein else NUCLEIC_WORD
    return Model(distant, by_closeness, chance_identity, 0.0, NO_NETWORK, False, word, 0)


def _stiffness_of(letter: str) -> float:
    return next((x for letters, x in STIFFNESS.items() if letter in letters), STIFFNESS[""])


def is_close_family(model: Model) -> bool:
    """Whether its closeness counts in full, and the learned scores not at all."""
    return model.family_closeness >= CLOSE_FAMILY[1]


def without_learned_scores(model: Model) -> Model:
    return model._replace(network=NO_NETWORK)


def with_learned_scores(model: Model, subalignment: Subalignment) -> Subalignment:
    """For one that is compared several times. A close family has no use for them."""
    if not len(model.network) or is_close_family(model):
        return subalignment
    core = core_of(with_homologs(subalignment) if model.uses_homologs else subalignment)
    learned = np.zeros((len(subalignment.counts), OUTPUTS), np.float32)
    learned[core.columns] = learned_scores_of(model.network, core.subalignment.counts)
    return subalignment._replace(counts=np.hstack([subalignment.counts, learned]))


def backwards(subalignment: Subalignment) -> Subalignment:
    """Without its marks."""
    counts = subalignment.counts[::-1].copy()
    counts[:, [FIRST, LAST]] = counts[:, [LAST, FIRST]]
    counts[:, ONWARD] = np.roll(counts[:, ONWARD], -1)
    return Subalignment(counts, NO_MARKS)


def bits_over_backwards(
    model: Model, layout: Layout, rows: Subalignment, columns: Subalignment
) -> float:
    """Like `bits_over_reversed`, with all of the model's evidence, for sides without marks."""
    distant = model._replace(family_closeness=0.0, is_large=False)
    bits = [posteriors(distant, layout, x, columns, True)[1] for x in (rows, backwards(rows))]
    return round(bits[0] - bits[1], 2)


def bits_over_reversed(model: Model, rows: Floats, columns: Floats, vectors: int = 0) -> float:
    """By how much two subalignments' counts fit better than with the first one backwards, which has
    the same length and composition but no homologs. This goes by their own letters, by plain scores
    for distant relatives, and by the language model's vectors if these start at some field.
    """
    plain = without_learned_scores(model)._replace(family_closeness=0.0, uses_homologs=False)
    layout = PLAIN._replace(fields=rows.shape[1], vectors=vectors)
    a, b = Subalignment(rows, NO_MARKS), Subalignment(columns, NO_MARKS)
    sides = [core_of(side).subalignment for side in (a, backwards(a), b)]  # Pockets add no bits.
    bits = [posteriors(plain, layout, side, sides[2], True)[1] for side in sides[:2]]
    return round(bits[0] - bits[1], 2)  # Rounding hides the last bits, in which processors differ.
