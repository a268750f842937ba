"""How often residues.tsv and its confidence are right, on families with planted losses."""

import argparse
import warnings
from pathlib import Path

import pandas as pd

from planted_losses import planted_families
from recsa import align_family
from timing import print_table

BINS = (0.8, 0.85, 0.9, 0.95, 0.99, 1)


def verdicts(folder: Path, every: int, language_model: str | None) -> pd.DataFrame:
    """A row for each site and member but its owner, with the truth."""
    frames = []
    for family in planted_families(folder, every):
        result = align_family(family.sequences, sites=family.sites, language_model=language_model)
        frame = result.residues_frame()
        frame = frame[frame["sequence"] != family.sites[0][0]]
        truth = [family.truth[key] for key in zip(frame["site"], frame["sequence"], strict=True)]
        has_domain = [x.has_domain for x in truth]
        at = [0 if x.position is None else x.position + 1 for x in truth]
        frames.append(frame.assign(has_domain=has_domain, truly_at=at))
    table = pd.concat(frames, ignore_index=True)
    status, is_lost = table["status"], table["truly_at"] == 0
    is_placed = table["position"].fillna(-1) == table["truly_at"]
    is_right = (status == "same") & is_placed | (status == "absent") & is_lost
    is_right |= (status == "differs") & is_lost & table["has_domain"]
    return table.assign(is_lost=is_lost, is_right=is_right.astype(bool))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("references", type=Path, help="a folder with ref/")
    parser.add_argument("--every", type=int, default=1, help="take each nth family")
    parser.add_argument("--language-model")
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    table = verdicts(args.references, args.every, args.language_model)
    members, outsiders = table[table["has_domain"]], table[table["sequence"].str.match("outsider")]
    is_called = members["status"].isin(["differs", "absent"])
    figures = {
        "same is the right residue": members["is_right"][members["status"] == "same"],
        "differs or absent is a true loss": members["is_lost"][is_called],
        "true losses found": is_called[members["is_lost"]],
        "members left unsure": members["status"] == "unsure",
        "outsiders called same or differs": outsiders["status"].isin(["same", "differs"]),
    }
    print_table(("", "share", "of"), ((k, f"{x.mean():.3f}", len(x)) for k, x in figures.items()))
    given = table[table["status"] != "unsure"]
    bins = given.groupby(pd.cut(given["confidence"], BINS, right=False), observed=True)
    print_table(
        ("confidence", "verdicts", "their mean confidence", "right"),
        (
            (edges, len(x), f"{x['confidence'].mean():.3f}", f"{x['is_right'].mean():.3f}")
            for edges, x in bins
        ),
    )


if __name__ == "__main__":
    main()
