"""States for cTTO, spread evenly over severity within every block.

Nearly all of a large instrument's states are middling, so a search among all of them finds no mild or severe
ones. Each task is therefore given its level sum first, and the search only chooses among the states with that sum.
"""

from collections import Counter

import numpy as np

from fieldwork.designs import exchange
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import as_states, dummies
from groundwork.errors import InputError
from groundwork.progress import Progress

DRAWS_FOR_EACH_SUM = 1000


def generate_states(
    instrument: Instrument, blocks: int, per_block: int, rng: np.random.Generator, progress: Progress
) -> list[str]:
    """Every block holds the worst state and one of the mildest, as the standard design does."""
    dimensions = len(instrument.levels)
    worst = np.tile(instrument.levels, (blocks, 1))
    mildest = 1 + np.eye(dimensions, dtype=np.int64)[np.arange(blocks) % dimensions]
    if sum(instrument.levels) == dimensions + 2:  # two dimensions of two levels have no states between
        return [" ".join(_every_state_of_two_by_two(per_block))] * blocks

    sums = range(dimensions + 2, sum(instrument.levels))
    pools = {level_sum: states_with_sum(instrument, level_sum, rng) for level_sum in sums}
    wanted_sums = _sums_by_block(pools, blocks, per_block - 2)
    fixed = dummies(np.vstack([worst, mildest]), instrument)
    chosen = _search(instrument, pools, wanted_sums, fixed, rng, progress)
    exchange.require_estimable(np.vstack([fixed, dummies(np.vstack(chosen), instrument)]), "states")
    return [
        " ".join(as_states(np.vstack([mildest[block], chosen[block], worst[block]])))
        for block in range(blocks)
    ]


def _every_state_of_two_by_two(per_block: int) -> list[str]:
    states = ["21", "12", "22"]
    if per_block > len(states):
        raise _too_few_states(len(states), per_block)
    return states


def _too_few_states(available: int, per_block: int) -> InputError:
    return InputError(f"This instrument has only {available} suitable states for a block of {per_block}.")


def states_with_sum(instrument: Instrument, level_sum: int, rng: np.random.Generator) -> np.ndarray:
    """Distinct states, drawn so that all with that sum are equally likely."""
    # ways[d][s] is the number of ways in which the dimensions from d on can add up to s.
    ways = [np.array([1.0])]
    for levels in reversed(instrument.levels):
        ways.insert(0, np.convolve(ways[0], [0] + [1] * levels))

    left_to_share = np.full(DRAWS_FOR_EACH_SUM, level_sum)
    columns = []
    for levels, ways_of_the_rest in zip(instrument.levels, ways[1:], strict=True):
        for_the_rest = left_to_share[:, None] - np.arange(1, levels + 1)
        is_possible = (for_the_rest >= 0) & (for_the_rest < len(ways_of_the_rest))
        weights = np.where(is_possible, ways_of_the_rest.take(for_the_rest, mode="clip"), 0)
        column = 1 + rng.multinomial(1, weights / weights.sum(axis=1, keepdims=True)).argmax(axis=1)
        columns.append(column)
        left_to_share = left_to_share - column
    return np.unique(np.column_stack(columns), axis=0)


def _sums_by_block(pools: dict[int, np.ndarray], blocks: int, count: int) -> list[list[int]]:
    """Evenly spaced. Each block gets one from the mildest stretch of the scale, one from the next, and so on."""
    sums = np.array(list(pools))
    available = sum(len(pool) for pool in pools.values())
    if count > available:
        raise _too_few_states(available + 2, count + 2)
    tasks = blocks * count
    evenly = sums[((np.arange(tasks) + 0.5) * len(sums) / tasks).astype(int)]
    by_block = []
    stretches = evenly.reshape(count, blocks)
    # A block that is early in each mild stretch is late in each severe one, so that the blocks are alike.
    stretches[count // 2 :] = stretches[count // 2 :, ::-1].copy()
    for wanted_in_block in stretches.T:
        taken: list[int] = []
        for wanted in wanted_in_block:
            # A small instrument has few states with each sum, and a block holds none twice.
            with_room = [level_sum for level_sum, pool in pools.items() if taken.count(level_sum) < len(pool)]
            taken.append(with_room[int(np.abs(np.array(with_room) - wanted).argmin())])
        by_block.append(sorted(taken))
    return by_block


def _search(
    instrument: Instrument,
    pools: dict[int, np.ndarray],
    wanted_sums: list[list[int]],
    fixed: np.ndarray,
    rng: np.random.Generator,
    progress: Progress,
) -> list[np.ndarray]:
    """Each block's states. A task's state is held as its place in the pool of its level sum."""
    candidates = {level_sum: dummies(pool, instrument) for level_sum, pool in pools.items()}
    sums = np.concatenate(wanted_sums)
    block_of = np.repeat(np.arange(len(wanted_sums)), len(wanted_sums[0]))
    places = np.zeros(len(sums), int)
    for (block, level_sum), count in Counter(zip(block_of, sums, strict=True)).items():
        tasks = (block_of == block) & (sums == level_sum)
        places[tasks] = rng.choice(len(pools[level_sum]), count, replace=False)
    rows = np.array([candidates[level_sum][place] for level_sum, place in zip(sums, places, strict=True)])

    for passes in range(exchange.MOST_PASSES):
        before = places.copy()
        for task, level_sum in enumerate(sums):
            progress((passes + task / len(sums)) / exchange.MOST_PASSES, exchange.SEARCHING)
            is_other = np.arange(len(sums)) != task
            covariance = exchange.covariance_from(np.vstack([fixed, rows[is_other]]))
            gains = exchange.prediction_variances(candidates[level_sum], covariance)
            rivals = is_other & (sums == level_sum)
            if len(set(places[rivals])) == len(gains):  # every state with this sum is in use, so one repeats
                rivals &= block_of == block_of[task]
            gains[places[rivals]] = -np.inf
            places[task] = exchange.largest(gains)
            rows[task] = candidates[level_sum][places[task]]
        if (places == before).all():
            break
    states = np.array([pools[level_sum][place] for level_sum, place in zip(sums, places, strict=True)])
    return np.split(states, len(wanted_sums))
