"""Gives sequences their vectors: those that are kept, and new ones from the model."""

import zlib
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from recsa.core.errors import MemoryLimitError
from recsa.core.messages import tell
from recsa.engine.language.constants import OVERLAP, WINDOW
from recsa.engine.language.head import Head
from recsa.engine.language.models import embedding_memory
from recsa.engine.language.store import DamagedError, Halves, Store
from recsa.runtime.memory import format_bytes, usable_memory
from recsa.runtime.parallel import in_parallel
from recsa.runtime.progress import counted

if TYPE_CHECKING:
    from recsa.engine.language.devices import Device
    from recsa.engine.language.inference import Inference


class Embedder(NamedTuple):
    """It holds only paths, so that it can be sent to another process."""

    name: str
    weights: Path
    head: Path
    asked_device: str
    store: Store
    most_memory: int | None = None
    """In bytes, if the user has set a limit."""

    def device(self) -> "Device":
        from recsa.engine.language.devices import find_device

        return find_device(self.asked_device)

    def embed(self, sequences: Sequence[str], threads: int) -> dict[str, Halves]:
        """Each sequence is embedded alone and on one thread, so nothing else changes its bytes."""
        device, head_checksum = self.device(), zlib.crc32(self.head.read_bytes())
        model = repr((head_checksum, *device, WINDOW, OVERLAP))  # The head names the weights.
        found = self._kept(model, sequences)
        if new := [sequence for sequence in sequences if sequence not in found]:
            from recsa.engine.language.devices import working_on

            threads = self._threads_that_fit(min(threads, len(new))) if device.name == "cpu" else 1
            tell(f"embedding {len(new)} new sequences with {self.name} on the {device.name}")
            with working_on(device):
                embed_one = _loaded(self.weights, self.head, head_checksum, device).vectors_of
                made = in_parallel(embed_one, new, threads)
                made = counted(made, len(new), "embedding")
                for vectors, sequence in zip(made, new, strict=True):
                    self.store.write(model, sequence, vectors)
                    found[sequence] = vectors
        return found

    def _threads_that_fit(self, threads: int) -> int:
        size, most = self.weights.stat().st_size, self.most_memory or usable_memory(threads)
        for fewer in range(threads, 0, -1):
            if embedding_memory(size, fewer) <= most:
                return fewer
        raise MemoryLimitError(
            f"{self.name} needs about {format_bytes(embedding_memory(size, 1))} of memory, over"
            f" the limit of {format_bytes(most)}; choose a smaller model"
        )

    def _kept(self, model: str, sequences: Sequence[str]) -> dict[str, Halves]:
        found, damaged = {}, 0
        for sequence in sequences:
            try:
                if (vectors := self.store.read(model, sequence)) is not None:
                    found[sequence] = vectors
            except DamagedError:
                damaged += 1
        if damaged:
            tell(
                f"{self.store.folder}: the vectors of {damaged} sequences are damaged, and are"
                " made again"
            )
        return found


@lru_cache(maxsize=1)
def _loaded(weights: Path, head: Path, _checksum: int, device: "Device") -> "Inference":
    """The last model stays in memory, for the next family."""
    from recsa.engine.language.inference import Inference

    return Inference(weights, Head.read(head), device)
