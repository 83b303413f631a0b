"""Generated designs: pairs against the standard ones, the time for the largest, and what spreading states does."""

import time
from functools import cache
from itertools import product

import numpy as np
import pandas as pd

from benchmarks.measuring import norway, reference_data, report
from fieldwork.designs import exchange
from fieldwork.designs.assessment import USUAL
from fieldwork.designs.ctto_states import states_with_sum
from fieldwork.designs.generation import default_size, generate
from fieldwork.designs.priors import read_priors
from fieldwork.designs.review import review
from fieldwork.protocol.files import example
from fieldwork.protocol.instrument import Instrument, instrument_with_worst
from fieldwork.protocol.states import as_levels, dummies
from fieldwork.simulation.respondent import true_decrements

PEOPLE = 1000
STUDIES = 200
LEVEL_SUMS = {"mild": (10, 17), "middling": (18, 33), "severe": (34, 44)}
# From the additive share of the worst state's loss to the true share.
BENDS = {
    "Additive": lambda share: share,
    "Each further problem costs less": lambda share: share**0.7,
    "Each further problem costs more": lambda share: share**1.4,
    "Flat at both ends": lambda share: 3 * share**2 - 2 * share**3,
}


def against_the_standard_pairs() -> None:
    protocol = example("standard")
    fits = (
        line.split(",") for line in (reference_data() / "norway/expected/fits.csv").read_text().splitlines()
    )
    norwegian = np.array(
        [float(estimate) for model, term, estimate, _ in fits if model == "logit" and term != "LOGLIK"]
    )
    for name, priors in (("zero priors", np.zeros(20)), ("Norway's logit as priors", norwegian)):
        start = time.perf_counter()
        generated = generate("dce", protocol.instrument, priors=priors)
        took = time.perf_counter() - start
        ours, standard = (
            review("dce", list(blocks), protocol.instrument, priors).d_error
            for blocks in (generated, protocol.design.dce)
        )
        assert ours
        assert standard
        report(
            f"D-error, {name}",
            f"{ours / standard:.2f} of the standard design's, in {took:.1f} s",
            "1, 60 s",
            ours <= standard and took < 60,
        )


def the_largest() -> None:
    instrument = instrument_with_worst("9" * 12)
    for part in ("ctto", "dce"):
        start = time.perf_counter()
        blocks = generate(part, instrument, priors=read_priors(None, instrument))
        took = time.perf_counter() - start
        report(
            f"Twelve dimensions of nine levels, {len(blocks)} blocks for {part}",
            f"{took:.1f} s",
            "60 s",
            took < 60,
        )


def efficient_among_all_states(instrument: Instrument, blocks: int, per_block: int) -> np.ndarray:
    """To compare with: the worst state and a mildest one in each block, and the rest with no regard to severity."""
    rng = np.random.default_rng(1)
    dimensions = len(instrument.levels)
    fixed = np.vstack(
        [1 + np.eye(dimensions, dtype=int)[np.arange(blocks) % dimensions], [instrument.levels] * blocks]
    )
    pool = rng.integers(1, np.array(instrument.levels) + 1, size=(20_000, dimensions))
    candidates = dummies(pool, instrument)
    chosen = rng.choice(len(pool), blocks * (per_block - 2), replace=False)
    for _ in range(exchange.MOST_PASSES):
        for place in range(len(chosen)):
            others = np.vstack([dummies(fixed, instrument), candidates[np.delete(chosen, place)]])
            chosen[place] = exchange.prediction_variances(
                candidates, exchange.covariance_from(others)
            ).argmax()
    middle = [pool[chosen[members]] for members in exchange.deal(pool[chosen].sum(axis=1), blocks)]
    return np.array([[fixed[block], *middle[block], fixed[-1]] for block in range(blocks)])


def true_disutility(states: np.ndarray, instrument: Instrument, truth: str) -> np.ndarray:
    """The simulator's additive one, or that bent. The worst state keeps its own."""
    losses = np.concatenate([levels[1:] for levels in true_decrements(instrument)])
    worst = dummies(np.array([instrument.levels]), instrument)[0] @ losses
    return worst * BENDS[truth](dummies(states, instrument) @ losses / worst)


@cache
def spread_in_norway() -> np.polynomial.Polynomial:
    """The SD of a state's values, as a line in its mean disutility."""
    by_state = norway().main_tasks.groupby("state")["value"]
    return np.polynomial.Polynomial.fit(1 - by_state.mean(), by_state.std(), deg=1)


def errors_by_severity(
    design: np.ndarray, instrument: Instrument, truth: str, is_weighted: bool
) -> list[float]:
    """Root mean squared errors of a main-effects model. Weights stand in for a heteroscedastic one."""
    rng = np.random.default_rng(2)
    valued = design[np.arange(PEOPLE) % len(design)]
    states = valued.reshape(-1, len(instrument.levels))
    means = true_disutility(states, instrument, truth)[:, None]
    sds = spread_in_norway()(means)
    of_person = rng.normal(0, np.sqrt(USUAL.correlation), (PEOPLE, 1, STUDIES))
    of_answer = rng.normal(0, np.sqrt(1 - USUAL.correlation), (*valued.shape[:2], STUDIES))
    answers = means + sds * (of_person + of_answer).reshape(-1, STUDIES)
    weights = 1 / sds if is_weighted else 1
    estimates, *_ = np.linalg.lstsq(weights * dummies(states, instrument), weights * answers, rcond=None)

    errors = []
    for lowest, highest in LEVEL_SUMS.values():
        scored = np.vstack([states_with_sum(instrument, total, rng) for total in range(lowest, highest + 1)])
        misses = dummies(scored, instrument) @ estimates - true_disutility(scored, instrument, truth)[:, None]
        # Each sum weighs the same.
        by_sum = pd.Series((misses**2).mean(axis=1)).groupby(scored.sum(axis=1)).mean()
        errors.append(float(np.sqrt(by_sum.mean())))
    return errors


def what_spreading_does() -> None:
    instrument = instrument_with_worst("5" * 9)
    generated = generate("ctto", instrument, priors=read_priors(None, instrument))
    designs = {
        "spread": np.array([as_levels(block.split(), instrument) for block in generated]),
        "not spread": efficient_among_all_states(instrument, *default_size("ctto", instrument)),
    }
    print(
        f"Nine dimensions of five levels. Errors of {', '.join(f'{name} {sums}' for name, sums in LEVEL_SUMS.items())}"
    )
    for truth, is_weighted in product(BENDS, (False, True)):
        model = "weighted" if is_weighted else "least squares"
        for name, design in designs.items():
            errors = errors_by_severity(design, instrument, truth, is_weighted)
            print(f"  {truth}, {model}, {name}: {', '.join(f'{error:.3f}' for error in errors)}")


def main() -> None:
    against_the_standard_pairs()
    the_largest()
    what_spreading_does()


if __name__ == "__main__":
    main()
