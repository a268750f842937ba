"""The time of embedding beside the bare model in transformers, and of a whole run on two cores.

It needs the extra `esm-test`, and a FASTA file of distant proteins.
"""

import argparse
import shutil
import sys
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path

import torch
from transformers import EsmModel, EsmTokenizer

from recsa.engine.language.embedder import Embedder
from recsa.engine.language.models import MODELS
from recsa.engine.language.store import Store
from recsa.io.language_models import find_model
from references import read
from timing import Process, fastest_times, print_table, run_process


def by_recsa(model: str, proteins: list[str], scratch: Path) -> Callable[[], object]:
    """With the head and the writing of the cache."""
    found = find_model(model)
    return lambda: Embedder(*found, "cpu", Store(Path(tempfile.mkdtemp(dir=scratch)))).embed(
        proteins, 1
    )


def by_transformers(model: str, proteins: list[str], in_int8: bool) -> Callable[[], object]:
    repository, revision, _ = MODELS[model]
    bare = EsmModel.from_pretrained(repository, revision=revision, add_pooling_layer=False).eval()
    tokenizer = EsmTokenizer.from_pretrained(repository, revision=revision)
    if in_int8:
        with warnings.catch_warnings(action="ignore"):
            by_channel = {torch.nn.Linear: torch.ao.quantization.per_channel_dynamic_qconfig}
            bare = torch.ao.quantization.quantize_dynamic(bare, by_channel, inplace=True)
    inputs = [tokenizer(protein, return_tensors="pt") for protein in proteins]
    return torch.inference_mode()(lambda: [bare(**tokens) for tokens in inputs])


def whole_run(model: str, family: Path, scratch: Path) -> Process:
    """In a cache of its own, where the compiled code of earlier runs stays and no vectors do."""
    cache = scratch / "cache"
    shutil.rmtree(cache / "vectors", ignore_errors=True)
    command = "env", f"RECSA_CACHE_DIR={cache}", sys.executable, "-m", "recsa", "align", family
    return run_process([*command, "--language-model", model, "--threads", 2])


def row_of(model: str, family: Path, rounds: int, scratch: Path) -> tuple[object, ...]:
    proteins = list(read(family).values())
    runs = {
        "recsa": by_recsa(model, proteins, scratch),
        "int8": by_transformers(model, proteins, in_int8=True),
        "float32": by_transformers(model, proteins, in_int8=False),
    }
    seconds = fastest_times(runs, rounds)
    whole = min((whole_run(model, family, scratch) for _ in range(rounds)), key=lambda x: x.wall)
    rate = round(sum(map(len, proteins)) / seconds["recsa"])
    ratios = (f"{seconds['recsa'] / seconds[bare]:.2f}x" for bare in ("int8", "float32"))
    return model, rate, *ratios, f"{whole.wall:.1f}", whole.megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("family", type=Path)
    parser.add_argument("models", nargs="+", choices=MODELS)
    parser.add_argument("--rounds", type=int, default=2, help="the first also loads and compiles")
    args = parser.parse_args()
    torch.set_num_threads(1)
    header = "model", "residues a CPU second", "time against transformers in int8", "in float32"
    with tempfile.TemporaryDirectory() as scratch:
        rows = (row_of(model, args.family, args.rounds, Path(scratch)) for model in args.models)
        print_table((*header, "the command: wall seconds", "peak MB"), rows)
    loading = "import torch", "from transformers import EsmModel"
    print_table(
        ("loading", "seconds"), ((x, run_process([sys.executable, "-c", x]).wall) for x in loading)
    )


if __name__ == "__main__":
    main()
