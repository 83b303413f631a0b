"""Simulated trials whose baselines are real people's values."""

import numpy as np
import pandas as pd

TIMES = np.array([0, 0.25, 0.5, 1])
GAIN = 0.25  # the share of the way to full health that the drug adds


def simulated_trial(baselines, people, rng):
    """The visits as they were seen, the same with nothing missing, and the true effect on QALYs.

    Those who did badly at a visit tend not to come again, above all on the drug, which is missing at random.
    """
    drug, values = np.arange(people) % 2, np.empty((people, len(TIMES)))
    values[:, 0], own_level = rng.choice(baselines, people), rng.choice(baselines, people)
    untreated, seen = values.copy(), np.ones(values.shape, dtype=bool)
    for visit in range(1, len(TIMES)):
        untreated[:, visit] = 0.3 * values[:, 0] + 0.45 * own_level + 0.25 * rng.choice(baselines, people)
        values[:, visit] = untreated[:, visit] + drug * GAIN * (1 - untreated[:, visit])
        before = (values[:, visit - 1] - np.mean(baselines)) / np.std(baselines)
        leaves = (visit > 1) & (
            rng.random(people) < 1 / (1 + np.exp(np.where(drug, 0.8 + 1.5 * before, 2.5)))
        )
        seen[:, visit] = seen[:, visit - 1] & ~leaves
    whole = pd.DataFrame(
        {
            "person": np.arange(people).repeat(len(TIMES)),
            "arm": np.where(drug, "drug", "control").repeat(len(TIMES)),
            "years": np.tile(TIMES, people),
            "value": values.ravel(),
        }
    )
    return whole[seen.ravel()], whole, GAIN * (1 - np.mean(baselines)) * (1 - TIMES[1] / 2)
