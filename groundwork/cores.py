"""Share NumPy work among the processor's cores."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController

MOST_THREADS = 4  # a server has interviews to answer too
Piece = TypeVar("Piece")
Result = TypeVar("Result")


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_THREADS)


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """On small matrices, BLAS's own threads gain nothing, and beside a busy core they take ten times as long."""
    with _libraries().limit(limits=1):
        yield


def on_all_cores(work: Callable[[Piece], Result], pieces: Sequence[Piece]) -> Iterator[Result]:
    """In the order of the pieces, so that a sum does not depend on the machine."""
    with ThreadPoolExecutor(usable_cores()) as pool:
        yield from pool.map(work, pieces)
