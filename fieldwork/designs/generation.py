"""Generate a blocked design of either kind, from a seed."""

import math

import numpy as np

from fieldwork.designs.choice_pairs import generate_pairs
from fieldwork.designs.ctto_states import generate_states
from fieldwork.protocol.checks.designs import MOST_TASKS_PER_BLOCK
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import term_names
from groundwork.cores import one_blas_thread
from groundwork.errors import InputError
from groundwork.progress import Progress, unwatched

MOST_TASKS = 1000
FEWEST_PER_BLOCK = {"ctto": 3, "dce": 1}
# The standard designs' blocks, and tasks in a block.
STANDARD_SIZE = {"ctto": (10, 10), "dce": (28, 7)}
# Judgements. They leave an instrument of the standard size with the standard numbers of blocks.
TASKS_FOR_EACH_MAIN_EFFECT = {"ctto": 4, "dce": 6}


def default_size(part: str, instrument: Instrument) -> tuple[int, int]:
    """Blocks, and tasks in a block. A larger instrument gets more blocks, so that no interview gets longer."""
    blocks, per_block = STANDARD_SIZE[part]
    tasks_needed = TASKS_FOR_EACH_MAIN_EFFECT[part] * len(term_names(instrument))
    blocks = max(blocks, math.ceil(tasks_needed / per_block))
    if part == "ctto":
        # Full health is not valued, and a block has only one of the mildest states.
        available = math.prod(instrument.levels) - len(instrument.levels)
        return blocks, min(per_block, max(available, FEWEST_PER_BLOCK[part]))
    # Half, so that the search has pairs to choose from.
    available = max(_pairs_that_trade_off(instrument) // 2, len(term_names(instrument)))
    per_block = min(per_block, available)
    return min(blocks, math.ceil(available / per_block)), per_block


def _pairs_that_trade_off(instrument: Instrument) -> int:
    """All pairs of different states, less those in which one state is no worse in any dimension."""
    states = math.prod(instrument.levels)
    dominated = math.prod(levels * (levels + 1) // 2 for levels in instrument.levels) - states
    return math.comb(states, 2) - dominated


@one_blas_thread()
def generate(
    part: str,
    instrument: Instrument,
    *,
    priors: np.ndarray,
    blocks: int | None = None,
    per_block: int | None = None,
    overlap: int = 0,
    seed: int = 1,
    progress: Progress = unwatched,
) -> list[str]:
    """Blocks in the protocol's notation, of the `default_size` unless told."""
    if seed < 0:
        raise InputError("The seed cannot be negative.")
    default_blocks, default_per_block = default_size(part, instrument)
    if blocks is None:
        blocks = default_blocks
    if per_block is None:
        per_block = default_per_block
    _check_size(blocks, per_block, FEWEST_PER_BLOCK[part])
    rng = np.random.default_rng(seed)
    if part == "ctto":
        return generate_states(instrument, blocks, per_block, rng, progress)
    return generate_pairs(instrument, blocks, per_block, rng, progress, priors=priors, overlap=overlap)


def _check_size(blocks: int, per_block: int, fewest: int) -> None:
    if blocks < 1 or not fewest <= per_block <= MOST_TASKS_PER_BLOCK or blocks * per_block > MOST_TASKS:
        raise InputError(
            f"A design has one or more blocks of {fewest} to {MOST_TASKS_PER_BLOCK} tasks, "
            f"and at most {MOST_TASKS:,} tasks in all."
        )
