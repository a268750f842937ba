"""Trains the head of a protein language model through recsa's own pair hidden Markov model."""

import argparse
import hashlib
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import torch
from huggingface_hub import hf_hub_download
from torch import Tensor

from corpus import in_order_of_use, with_flanks
from domains import Domains
from gradient import judge
from head_examples import Corpus, Embedded
from recsa.engine.language.devices import find_device
from recsa.engine.language.esm import Esm
from recsa.engine.language.head import Head, Layers
from recsa.engine.language.models import MODELS, WEIGHTS_FILE, weights_in_folder
from recsa.engine.posteriors.kernels.language import HEAD_DIMENSIONS, HEAD_OPPOSED, HEAD_OUTPUTS
from recsa.engine.posteriors.kernels.network import CROSS, DIMENSIONS, OUTPUTS
from recsa.io.language_models import fingerprint_of

# README.md says how these were chosen.
_COMPONENTS, _HIDDEN, _DROPOUT = 256, 256, 0.1
_BATCH, _RATE, _DECAY, _FAVOUR = 12, 3e-3, 0.05, 3
_QUIET_FLANKS = 0.0014
"""The pull of a flank's outputs towards 0. The data has no related loops or tails, so without it a
head learns that they never align, and splits the linear motifs there."""
_WILDEST_SLOPE = 50
"""Usual ones are under 3. A larger one comes from an overflow in the sums over paths."""

_WHITENING_SAMPLE = 30_000


def states_of(proteins: Sequence[str], weights: Path, folder: Path) -> Tensor:
    """A row for each residue. They take long to make, and so are kept in the `folder`."""
    folder.mkdir(parents=True, exist_ok=True)
    model, tables = Esm(weights, *find_device("auto")), []
    for protein in proteins:
        path = folder / f"{hashlib.sha1(protein.encode()).hexdigest()}.npy"
        if not path.exists():
            np.save(partial := folder / "partial.npy", model.states_of(protein).half().cpu())
            partial.replace(path)
        tables.append(np.load(path))
    return torch.from_numpy(np.vstack(tables))


def whitening_of(states: Tensor) -> tuple[Tensor, Tensor]:
    """Their centre, and a matrix that gives their principal components with variance 1."""
    sample = states[:: len(states) // _WHITENING_SAMPLE + 1].float()
    centre, spread = sample.mean(dim=0), sample.std(dim=0)
    variances, axes = torch.linalg.eigh(torch.corrcoef(sample.T))
    whitening = axes * variances.clamp(min=1e-3).rsqrt() / spread[:, None]
    return centre, whitening[:, -_COMPONENTS:]


class Trainee(torch.nn.Module):
    """A head that reads whitened states."""

    def __init__(self, components: int) -> None:
        super().__init__()
        self.direct = torch.nn.Linear(components, HEAD_OUTPUTS)
        self.hidden = torch.nn.Linear(components, _HIDDEN)
        self.last = torch.nn.Linear(_HIDDEN, HEAD_OUTPUTS, bias=False)
        with torch.no_grad():
            self.direct.weight *= 0.2
            self.last.weight *= 0.2
            # These two cancel. What a residue adds to either is then a bias on all of its matches.
            self.direct.bias.zero_()[[0, HEAD_OPPOSED]] = 1
        # The data has few long insertions, and a head would learn to forbid them.
        self._is_used = torch.arange(HEAD_OUTPUTS) != HEAD_DIMENSIONS + CROSS - DIMENSIONS
        # Drawing is slow, so each step takes its dropout from a random place in one table.
        self._kept = (torch.rand(2**15, max(components, _HIDDEN)) > _DROPOUT) / (1 - _DROPOUT)

    def forward(self, x: Tensor) -> Tensor:
        x = self._dropped(x)
        return (self.direct(x) + self.last(self._dropped(self.hidden(x).relu()))) * self._is_used

    def layers(self, centre: Tensor, whitening: Tensor) -> Layers:
        direct, hidden = whitening @ self.direct.weight.T, whitening @ self.hidden.weight.T
        direct, offset, last = (
            x * self._is_used for x in (direct, self.direct.bias, self.last.weight.T)
        )
        parts = centre, direct, offset, hidden, self.hidden.bias, last
        return Layers(*(part.detach().numpy() for part in parts))

    def _dropped(self, x: Tensor) -> Tensor:
        if not self.training:
            return x
        start = int(torch.randint(len(self._kept) - len(x), ()))
        return x * self._kept[start : start + len(x), : x.shape[1]]


def run_batch(trainee: Trainee, inputs: Tensor, corpus: Corpus, batch: Sequence[Embedded]) -> float:
    """The mean expected share of the right pairs. In training, this also leaves the gradient."""
    residues = np.concatenate([own for x in batch for own in x.residues])
    found = trainee(inputs[residues])
    outputs, slopes, shares, at = found.detach().numpy(), torch.zeros_like(found), [], 0
    for example, _, learned in batch:
        places, tables = [], []
        for network in learned:  # As `with_vectors` puts the two together.
            places.append(own := slice(at, at + len(network)))
            tables.append(table := np.hstack([network, outputs[own]]))
            table[:, DIMENSIONS:OUTPUTS] += outputs[own, HEAD_DIMENSIONS:]
            at = own.stop
        share, directions = judge(example, tables, _FAVOUR)
        if all(np.abs(direction).max() < _WILDEST_SLOPE for direction in directions):
            shares.append(share)
            for own, direction in zip(places, directions, strict=True):
                vector, gaps = (
                    direction[:, OUTPUTS:][:, :HEAD_DIMENSIONS],
                    direction[:, DIMENSIONS:OUTPUTS],
                )
                slopes[own] = (
                    -torch.from_numpy(np.hstack([vector, gaps])) / len(example.right[0]) ** 0.5
                )
    if trainee.training:
        found.backward(
            slopes + _QUIET_FLANKS * torch.from_numpy(outputs * corpus.is_flank[residues, None])
        )
    return float(np.mean(shares))


def train(trainee: Trainee, inputs: Tensor, corpus: Corpus, steps: int) -> Iterator[int]:
    """Yields the steps done, five times on the way."""
    rng, chances = np.random.default_rng(1), corpus.chances
    matrices, biases = ([x for x in trainee.parameters() if x.ndim == n] for n in (2, 1))
    groups = [{"params": matrices, "weight_decay": _DECAY}, {"params": biases, "weight_decay": 0}]
    optimizer = torch.optim.AdamW(groups)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimizer, _RATE, steps + 1, pct_start=0.07, cycle_momentum=False
    )
    for step in range(1, steps + 1):
        pairs = (corpus.training[k] for k in rng.choice(len(chances), _BATCH, p=chances))
        optimizer.zero_grad()
        run_batch(trainee.train(), inputs, corpus, [corpus.example(pair, rng) for pair in pairs])
        torch.nn.utils.clip_grad_norm_(trainee.parameters(), 1)
        optimizer.step()
        schedule.step()
        if step % max(steps // 5, 1) == 0:
            yield step


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", help="its name, or a folder with the weights of any ESM-2")
    parser.add_argument("pairs", type=Path, help="as for train.py")
    parser.add_argument("proteins", type=Path, help="a FASTA file that has the domains' flanks")
    parser.add_argument("states", type=Path, help="a folder that keeps this model's states")
    parser.add_argument("head", type=Path, help="the .npz file to write")
    parser.add_argument("--domains", type=int, help="use only so many")
    parser.add_argument("--steps", type=int, default=1200)
    args = parser.parse_args(arguments)
    if not (weights := weights_in_folder(args.model)):
        repository, revision, _ = MODELS[args.model]
        weights = Path(hf_hub_download(repository, WEIGHTS_FILE, revision=revision))
    domains = Domains(args.pairs)
    names = in_order_of_use(domains)[: args.domains]
    corpus = Corpus(domains, with_flanks(domains, names, args.proteins))
    states = states_of(corpus.proteins, weights, args.states)
    centre, whitening = whitening_of(states)
    inputs = torch.cat([(some.float() - centre) @ whitening for some in states.split(2**14)])

    torch.manual_seed(1)
    trainee, rng, start = Trainee(inputs.shape[1]), np.random.default_rng(0), time.monotonic()
    tests = [corpus.example(pair, rng) for pair in corpus.held_out]

    def report(step: int) -> None:
        with torch.no_grad():
            share = run_batch(trainee.eval(), inputs, corpus, tests)
        print(f"{step:5} steps {time.monotonic() - start:5.0f} s  {share:.3f}", flush=True)

    print(f"{len(corpus.training)} pairs; expected share of right pairs in {len(tests)} held out")
    for step in train(trainee, inputs, corpus, args.steps):
        report(step)
    Head(trainee.layers(centre, whitening), fingerprint_of(weights)).write(args.head)


if __name__ == "__main__":
    main()
