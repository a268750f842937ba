"""Where a model runs, and in which arithmetic."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import torch

from recsa.core.errors import MemoryLimitError, RecsaError


class Device(NamedTuple):
    name: str
    arithmetic: str
    """`float32`; or in the products of matrices `bfloat16`, `int8`, or `int7` for their inputs."""


def find_device(asked: str) -> Device:
    is_there: dict[str, Callable[[], bool]] = {
        "cuda": torch.cuda.is_available,
        "mps": torch.backends.mps.is_available,
    }
    if asked in is_there and not is_there[asked]():
        raise RecsaError(
            f"the device {asked} is missing, or torch {torch.__version__} cannot use it; choose the"
            " device cpu or auto"
        )
    if asked == "auto":
        asked = next((name for name, test in is_there.items() if test()), "cpu")
    return Device(asked, _processor_arithmetic() if asked == "cpu" else "float32")


def _processor_arithmetic() -> str:
    """The fastest that it has. Without VNNI instructions, sums of 8 bits would overflow on x86."""
    if torch.cpu._is_amx_tile_supported() and torch.cpu._init_amx():
        return "bfloat16"
    has_kernels = hasattr(torch.ops.quantized, "linear_dynamic")
    if not has_kernels or torch.backends.quantized.engine not in ("x86", "fbgemm"):
        return "float32"
    return "int8" if torch.cpu._is_vnni_supported() else "int7"


@contextmanager
def working_on(device: Device) -> Iterator[None]:
    """Each call of torch keeps to one thread, so that its sums have one order."""
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    except RuntimeError as error:
        if not any(x in str(error) for x in ("out of memory", "allocate memory", "ALLOC_FAILED")):
            raise
        raise MemoryLimitError(
            f"the device {device.name} has too little free memory for the language model; choose a"
            " smaller model or another device. The vectors made so far are kept"
        ) from None
    finally:
        torch.set_num_threads(threads)
