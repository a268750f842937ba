"""From settings, as the command line or the config has them, to the objects that use them."""

from collections.abc import Sequence
from dataclasses import fields, replace
from functools import partial

from recsa.constraints.criteria import Criteria
from recsa.errors import located
from recsa.family import Recipe
from recsa.formats.constraints import ConstraintText, split_words
from recsa.formats.trimming import Trimming
from recsa.pairwise.options import Options
from recsa.pipeline.jobs import Values
from recsa.pipeline.notes import log
from recsa.pipeline.scores import names_scores, scoring_of
from recsa.sequences import Record
from recsa.sizes import parse_bytes
from recsa.textfiles import Source, read_lines, source_name
from recsa.trees.newick import parse_newick
from recsa.trees.tree import Tree


def criteria_of(values: Values) -> Criteria:
    chosen = {field.name: values[field.name] for field in fields(Criteria)}
    return Criteria(**chosen | {key: split_words(values[key]) for key in ("force", "exclude")})


def with_constraints(recipe: Recipe, values: Values) -> Recipe:
    own = [ConstraintText(*written).parsed() for written in values["constraints"]]
    return replace(recipe, own=own, criteria=criteria_of(values))


def reference_of(values: Values) -> str | None:
    """`query` is its older name."""
    return values.get("reference") or values.get("query")


def trimming_of(values: Values) -> Trimming | None:
    trimming = Trimming(values["trim"], values["trim_gaps"])
    return None if trimming == (None, None) else trimming


def method_of(values: Values, threads: int) -> Recipe:
    """A recipe without constraints."""
    is_named = names_scores(values)
    learned = values["learned_scores"] and not is_named
    options = Options(scoring_of(values), "global", values["algorithm"], threads, learned)
    limit = parse_bytes(values["max_memory"]) if values["max_memory"] else None
    return Recipe(
        options,
        strategy=values["strategy"],
        max_memory=limit,
        has_named_scores=is_named,
        reference=reference_of(values),
    )


def read_tree(path: Source, records: Sequence[Record]) -> Tree:
    text = "\n".join(read_lines(path))
    source, names = source_name(path), [record.name for record in records]
    with located(source):
        return parse_newick(text, names, partial(log.warning, "%s: %s", source))
