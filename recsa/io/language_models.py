"""Finds a language model's weights, in a folder or on the Hugging Face hub, and checks them."""

import contextlib
import logging
import re
import zlib
from importlib.util import find_spec
from pathlib import Path

from recsa.core.errors import RecsaError
from recsa.core.messages import tell
from recsa.engine.language.head import HEADS, Head
from recsa.engine.language.models import (
    DOWNLOADING,
    HEAD_FILE,
    MODELS,
    WEIGHTS_FILE,
    weights_in_folder,
)

_EXTRA = ("torch", "safetensors", "huggingface_hub")
_LINEAR_WEIGHT = re.compile(r"(esm\.)?(encoder\.layer\..*(dense|query|key|value)\.weight)")


def find_model(asked: str) -> tuple[str, Path, Path]:
    """Its name, the file of its weights, and that of its head."""
    weights = weights_in_folder(asked)
    if missing := [name for name in _EXTRA if not find_spec(name)]:
        raise RecsaError(
            f"a language model needs {', '.join(missing)}; in recsa's folder, run:"
            ' pip install ".[esm]"'
        )
    if weights:
        return _identified(weights)
    name = asked.lower()
    return name, _from_the_hub(name), HEADS / f"{name}.npz"


def fingerprint_of(weights: Path) -> int:
    """A checksum of the layers' matrices. A copy that was saved again has the same."""
    from safetensors import SafetensorError, safe_open

    checksum = 0
    try:
        with safe_open(weights, "numpy") as stored:
            for name in sorted(filter(_LINEAR_WEIGHT.fullmatch, stored.keys())):
                checksum = zlib.crc32(stored.get_tensor(name), checksum)
    except (SafetensorError, OSError, TypeError) as error:
        raise RecsaError(f"{weights}: cannot be read as a model's weights: {error}") from None
    return checksum


def _identified(weights: Path) -> tuple[str, Path, Path]:
    heads, fingerprint = {name: HEADS / f"{name}.npz" for name in MODELS}, fingerprint_of(weights)
    if (own := weights.with_name(HEAD_FILE)).exists():
        heads = {weights.resolve().parent.name: own}
    for name, head in heads.items():
        if Head.read(head).fingerprint == fingerprint:
            return name, weights, head
    wanted = (
        f"the one that its {HEAD_FILE} is for" if own.exists() else f"any of {', '.join(MODELS)}"
    )
    raise RecsaError(
        f"{weights.parent}: this folder holds another model than {wanted}, or a changed copy"
    )


def _from_the_hub(name: str) -> Path:
    """A sound copy in the hub's cache needs no network."""
    from huggingface_hub import hf_hub_download, try_to_load_from_cache

    repository, revision, megabytes = MODELS[name]
    kept = try_to_load_from_cache(repository, WEIGHTS_FILE, revision=revision)
    if is_kept := isinstance(kept, str):
        if _is_sound(name, Path(kept)):
            return Path(kept)
        tell(f"{kept} is damaged, and is downloaded again")
    else:
        tell(f"{DOWNLOADING} {name} ({megabytes:,} MB) from {repository}; that happens once")
    advice = f"try again, or give a folder that holds the {WEIGHTS_FILE} of {repository}"
    client = logging.getLogger("huggingface_hub")
    level = client.level
    client.setLevel(logging.ERROR)  # It warns of each try that fails.
    try:
        weights = Path(
            hf_hub_download(repository, WEIGHTS_FILE, revision=revision, force_download=is_kept)
        )
    except Exception as error:  # The client passes on the errors of several libraries.
        cause = str(error.__cause__ or error).strip().partition("\n")[0].rstrip(".")
        raise RecsaError(f"the download of {name} failed: {cause}; {advice}") from None
    finally:
        client.setLevel(level)
    if not _is_sound(name, weights):
        raise RecsaError(f"the download of {name} is cut short or damaged; {advice}")
    return weights


def _is_sound(name: str, weights: Path) -> bool:
    expected = Head.read(HEADS / f"{name}.npz").fingerprint
    with contextlib.suppress(RecsaError):
        return fingerprint_of(weights) == expected
    return False
