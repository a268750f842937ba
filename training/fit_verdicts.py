"""Fits the weights that turn a verdict's signs into chances, on families with planted losses."""

import argparse
import json
import sys
import warnings
from collections.abc import Iterable
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "benchmarks"))

from planted_losses import Planted, planted_families
from recsa import align_family
from recsa.engine.alignment.questions import case_of
from recsa.engine.verdicts.chances import WEIGHTS
from recsa.engine.verdicts.signs import Examiner
from recsa.runtime.parallel import Workers

SIGNS = {
    "related": ("fit", "usual_fit", "paired", "around", "loose"),
    "placed": ("fit", "usual_fit", "paired", "confidence", "elsewhere"),
    "replaced": ("around", "elsewhere", "beside", "share"),
    "deleted": ("fit", "elsewhere", "beside", "share"),
}
"""Those that each chance depends on. Further ones hardly change its likelihood."""
RIDGE = 0.1
"""This only keeps the weights finite."""

Example = tuple[str, dict[str, float], bool]
"""A chance's name, the signs, and whether it came true."""


def examples_of(family: Planted, language_model: str | None) -> Iterable[Example]:
    result = align_family(family.sequences, sites=family.sites, language_model=language_model)
    evidence = result._origin.outcome.evidence_of_rows()
    case, index = case_of(result, result.marked, evidence)
    with Workers(1) as workers:
        parts = list(Examiner(case.rows, case.confidence, case.replay, case.questions, workers))
    signs = {x: np.vstack([getattr(y.signs, x) for y in parts]) for x in parts[0].signs._fields}
    for n, site in enumerate(result.marked):
        for k, (name, row) in enumerate(zip(result.names, result.rows, strict=True)):
            if index[k] in case.questions[n].owners:
                continue
            truth, letter = family.truth[site.name, name], row[site.column]
            its_signs = {sign: float(values[index[k], n]) for sign, values in signs.items()}
            yield "related", its_signs, truth.has_domain
            if truth.has_domain and letter in site.expected:
                yield (
                    "placed",
                    its_signs,
                    truth.position == len(row[: site.column].replace("-", "")),
                )
            elif truth.has_domain:
                yield "deleted" if letter == "-" else "replaced", its_signs, truth.position is None


def fitted(examples: list[Example], chance: str) -> dict[str, float]:
    """Logistic regression, by Newton's method."""
    own = [example for example in examples if example[0] == chance]
    x = np.array([[1, *map(signs.__getitem__, SIGNS[chance])] for _, signs, _ in own])
    y, weights = np.array([is_true for _, _, is_true in own]), np.zeros(x.shape[1])
    for _ in range(25):
        p = 1 / (1 + np.exp(-x @ weights))
        curvature = x.T @ (x * (p * (1 - p))[:, None]) + RIDGE * np.eye(len(weights))
        weights += np.linalg.solve(curvature, x.T @ (y - p) - RIDGE * weights)
    return dict(zip(("constant", *SIGNS[chance]), weights.round(2).tolist(), strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("references", type=Path, help="a folder with ref/")
    parser.add_argument("--language-model")
    parser.add_argument("--every", type=int, default=1, help="take each nth family")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    args, examples = parser.parse_args(), list[Example]()
    warnings.simplefilter("ignore")
    for seed in args.seeds:
        for family in planted_families(args.references, args.every, seed):
            examples += examples_of(family, args.language_model)
    weights = json.loads(WEIGHTS.read_bytes()) if WEIGHTS.exists() else {}
    weights["vectors" if args.language_model else "plain"] = {x: fitted(examples, x) for x in SIGNS}
    WEIGHTS.write_text(json.dumps(weights, indent=2) + "\n")


if __name__ == "__main__":
    main()
