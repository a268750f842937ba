"""ESM-2 (Lin and colleagues, 2023), from its tokens to the last state of each residue.

It does without transformers, which takes longer to load than a small family takes to embed.
`make esm-test` holds it to transformers' results.
"""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import torch
from safetensors import safe_open
from torch import Tensor
from torch.nn import functional

Step = Callable[[Tensor], Tensor]

_START, _END = 0, 2
_TOKENS = {letter: k for k, letter in enumerate("LAGVSERTIDPKQNFYMHWCXBUZO", 4)}
_HEADS = 20
_UNMASKED_SHARE = 1 - 0.15 * 0.8
"""Of the tokens in training. The model scales an input without masks down by as much."""
_ROTARY_BASE = 10_000
_FLOATS = {"float32": torch.float32, "bfloat16": torch.bfloat16}


class _Layer(NamedTuple):
    before_attention: Step
    queries_keys_values: Step
    after_attention: Step
    before_widening: Step
    widen: Step
    narrow: Step


class Esm:
    """`arithmetic` is one that `devices.py` names."""

    def __init__(self, weights: Path, device: str, arithmetic: str) -> None:
        self._device, self._arithmetic = device, arithmetic
        with safe_open(weights, "pt") as self._file:
            self._names = set(self._file.keys())
            self._by_token = self._read("embeddings.word_embeddings.weight") * _UNMASKED_SHARE
            depth = sum(name.endswith("query.weight") for name in self._names)
            self._layers = [self._layer(f"encoder.layer.{k}") for k in range(depth)]

    def states_of(self, residues: str) -> Tensor:
        """A row for each residue, scaled to mean 0 and variance 1. `residues` are in upper case."""
        tokens = [_START, *(_TOKENS.get(x, _TOKENS["X"]) for x in residues), _END]
        state = self._by_token[tokens]
        rotate = _rotation(len(tokens), state.shape[1] // _HEADS, self._device)
        for layer in self._layers:
            projected = layer.queries_keys_values(layer.before_attention(state))
            # As (kind, a batch of one, head, token, number).
            queries, keys, values = projected.view(1, len(tokens), 3, _HEADS, -1).permute(
                2, 0, 3, 1, 4
            )
            mixed = functional.scaled_dot_product_attention(rotate(queries), rotate(keys), values)
            state = state + layer.after_attention(mixed[0].transpose(0, 1).flatten(1))
            wide = functional.gelu(layer.widen(layer.before_widening(state)))
            state = state + layer.narrow(wide)
        return functional.layer_norm(state[1:-1], state.shape[1:])

    def _layer(self, name: str) -> _Layer:
        return _Layer(
            self._norm(f"{name}.attention.LayerNorm"),
            self._linear(*(f"{name}.attention.self.{x}" for x in ("query", "key", "value"))),
            self._linear(f"{name}.attention.output.dense"),
            self._norm(f"{name}.LayerNorm"),
            self._linear(f"{name}.intermediate.dense"),
            self._linear(f"{name}.output.dense"),
        )

    def _norm(self, name: str) -> Step:
        weight, bias = self._read(f"{name}.weight"), self._read(f"{name}.bias")
        return lambda x: functional.layer_norm(x, weight.shape, weight, bias)

    def _linear(self, *names: str) -> Step:
        """The outputs of several come side by side."""
        weight = torch.cat([self._read(f"{name}.weight") for name in names])
        bias = torch.cat([self._read(f"{name}.bias") for name in names])
        if self._arithmetic in _FLOATS:
            kind = _FLOATS[self._arithmetic]
            weight, bias = weight.to(kind), bias.to(kind)
            return lambda x: functional.linear(x.to(kind), weight, bias)
        scales = weight.abs().amax(dim=1).clamp(min=1e-12) / 127
        with warnings.catch_warnings(action="ignore"):  # torch plans to move its quantization.
            small = torch.quantize_per_channel(weight, scales, (0 * scales).long(), 0, torch.qint8)
            packed = torch.ops.quantized.linear_prepack(small, bias)
        return lambda x: torch.ops.quantized.linear_dynamic(x, packed, self._arithmetic == "int7")

    def _read(self, name: str) -> Tensor:
        name = name if name in self._names else f"esm.{name}"  # With or without its language head.
        return self._file.get_tensor(name).to(self._device, torch.float32, copy=True)


def _rotation(tokens: int, size: int, device: str) -> Step:
    """Turns each two of a head's numbers by an angle that grows with the token's position."""
    rates = _ROTARY_BASE ** -(torch.arange(0, size, 2) / size)
    rates = rates.half().float()  # The published models have them so rounded.
    angles = torch.outer(torch.arange(tokens).float(), rates).to(device)
    cosines, sines = angles.cos().repeat(1, 2), torch.cat([-angles.sin(), angles.sin()], dim=1)
    return lambda x: (x * cosines + x.roll(size // 2, dims=-1) * sines).to(x.dtype)
