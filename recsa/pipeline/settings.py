"""From settings, as the command line or the config has them, to the objects that use them."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

from recsa.constraints.criteria import Criteria
from recsa.errors import located
from recsa.formats.constraints import Written, split_words
from recsa.multiple.family import Recipe
from recsa.multiple.newick import parse_newick
from recsa.multiple.tree import Tree
from recsa.pairwise.options import Options
from recsa.pipeline.scores import scoring_of
from recsa.sequences import Record
from recsa.sizes import parse_bytes
from recsa.textfiles import Source, read_lines, source_name

Values = Mapping[str, Any]


def with_constraints(recipe: Recipe, values: Values) -> Recipe:
    chosen = {field.name: values[field.name] for field in fields(Criteria)}
    chosen |= {key: split_words(values[key]) for key in ("force", "exclude")}
    own = [Written(*written).parsed() for written in values["constraints"]]
    return replace(recipe, own=own, criteria=Criteria(**chosen))


def with_method(recipe: Recipe, values: Values, threads: int) -> Recipe:
    options = Options(scoring_of(values), algorithm=values["algorithm"], threads=threads)
    limit = parse_bytes(values["max_memory"]) if values["max_memory"] else None
    return replace(recipe, options=options, strategy=values["strategy"], max_memory=limit)


def read_tree(path: Source, records: Sequence[Record]) -> Tree:
    text = "\n".join(read_lines(path))
    with located(source_name(path)):
        return parse_newick(text, [record.name for record in records])
