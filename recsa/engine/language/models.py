"""The language models that recsa has a head for. Snakemake's own process loads this too."""

from pathlib import Path
from typing import NamedTuple

from recsa.core.errors import RecsaError
from recsa.runtime.memory import START_BYTES

WEIGHTS_FILE, HEAD_FILE = "model.safetensors", "recsa-head.npz"
"""In a model's folder. A head there takes the place of recsa's own."""

_TORCH_BYTES, _THREAD_BYTES = 250 * 2**20, 150 * 2**20
"""The second is for the states of the longest window."""


class Published(NamedTuple):
    repository: str
    revision: str
    """On the Hugging Face hub."""
    megabytes: int
    """Of its download."""


MODELS = {
    "esm2-8m": Published(
        "facebook/esm2_t6_8M_UR50D", "c731040fcd8d73dceaa04b0a8e6329b345b0f5df", 31
    ),
    "esm2-35m": Published(
        "facebook/esm2_t12_35M_UR50D", "6fbf070e65b0b7291e7bbcd451118c216cff79d8", 136
    ),
    "esm2-150m": Published(
        "facebook/esm2_t30_150M_UR50D", "a695f6045e2e32885fa60af20c13cb35398ce30c", 595
    ),
    "esm2-650m": Published(
        "facebook/esm2_t33_650M_UR50D", "08e4846e537177426273712802403f7ba8261b6c", 2610
    ),
}

DOWNLOADING = "downloading the language model"
TRY_A_MODEL = "--language-model esm2-150m, or language_model in a config, is likely to improve it"
"""`recsa run` knows its jobs' messages by these."""


def weights_in_folder(asked: str) -> Path | None:
    """The file of weights, if the user has named a folder; None for the name of a model."""
    if asked.lower() in MODELS:
        return None
    folder = Path(asked).expanduser()
    if not folder.is_dir():
        raise RecsaError(
            f"unknown language model {asked!r}; give one of {', '.join(MODELS)}, or a folder that"
            " holds one of them"
        )
    if not (folder / WEIGHTS_FILE).is_file():
        raise RecsaError(
            f"{folder}: this folder has no {WEIGHTS_FILE}; recsa loads a language model from no"
            " other kind of file"
        )
    return folder / WEIGHTS_FILE


def size_of_weights(asked: str) -> int:
    weights = weights_in_folder(asked)
    return weights.stat().st_size if weights else MODELS[asked.lower()].megabytes * 10**6


def embedding_memory(weights_bytes: int, threads: int) -> int:
    """An estimate in bytes. The weights are held once as they are read, and once to work with."""
    return START_BYTES + _TORCH_BYTES + 2 * weights_bytes + threads * _THREAD_BYTES
