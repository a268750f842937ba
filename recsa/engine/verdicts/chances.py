"""Turns signs into probabilities, by logistic regression. `training/fit_verdicts.py` fits it."""

import json
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from recsa.engine.verdicts.signs import Signs
from recsa.runtime.compiled.arrays import Floats

WEIGHTS = Path(__file__).with_name("weights.json")


class Chances(NamedTuple):
    """Each is (members, sites). All but the first suppose that the member is `related`."""

    related: Floats
    """That it has the site's domain."""
    placed: Floats
    """That its expected residue in the column is the site's."""
    replaced: Floats
    """That it has lost the site's residue, if it has another in the column."""
    deleted: Floats
    """Likewise, if it has a gap."""


def chances_of(signs: Signs, has_vectors: bool) -> Chances:
    """A language model's posteriors are sharper, and have their own weights."""
    by_chance, found = _weights()["vectors" if has_vectors else "plain"], {}
    for name, weights in by_chance.items():
        terms = (weights[sign] * x for sign, x in signs._asdict().items() if sign in weights)
        found[name] = 1 / (1 + np.exp(-sum(terms, weights["constant"])))
    return Chances(**found)


@cache
def _weights() -> dict[str, dict[str, dict[str, float]]]:
    return json.loads(WEIGHTS.read_bytes())
