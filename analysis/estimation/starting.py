"""Where the search for an optimum begins."""

import numpy as np

from analysis.estimation.forms import MainEffects
from analysis.estimation.parts import CellPart
from analysis.estimation.sample import Sample

TYPICAL_WORST_DISUTILITY = 1.4  # many published sets put the worst state near −0.4
SMALLEST_VARIANCE = 1e-4


def starting_values(sample: Sample) -> np.ndarray:
    """For the form's parameters, and then each part's own."""
    coefficients = _typical_coefficients(sample.form)
    by_name = {}
    if sample.ctto:
        coefficients, variance = _least_squares(sample.ctto, sample.weights, towards=coefficients)
        by_name["LNSIGMA"] = np.log(max(variance, SMALLEST_VARIANCE)) / 2
    of_parts = []
    for part in sample.parts:
        by_name |= part.starting_values()
        of_parts += [by_name.get(name, 0.0) for name in part.own_names]
    return np.append(sample.form.nearest(coefficients), of_parts)


def _typical_coefficients(form: MainEffects) -> np.ndarray:
    """The dimensions matter equally, their levels are evenly spaced, and any extra term is 0."""
    level_counts = form.instrument.levels
    shares = np.concatenate([np.arange(1, count) / (count - 1) for count in level_counts])
    return np.pad(shares, (0, len(form.extras))) * TYPICAL_WORST_DISUTILITY / len(level_counts)


def _least_squares(cells: CellPart, people: np.ndarray, towards: np.ndarray) -> tuple[np.ndarray, float]:
    """The coefficients, and the residuals' variance. A gentle pull `towards` given ones means that it never fails."""
    low = cells.answers.low
    high = cells.answers.high
    # An interval counts as its middle, and a censored answer as its limit.
    middle = (np.where(np.isinf(low), high, low) + np.where(np.isinf(high), low, high)) / 2
    weights = cells.weigh(people)
    x = cells.design[:, : len(towards)]
    counts = np.bincount(cells.cell_profile, weights)
    sums = np.bincount(cells.cell_profile, weights * middle)
    coefficients = np.linalg.solve((x.T * counts) @ x + np.eye(len(towards)), sums @ x + towards)
    residuals = middle - (x @ coefficients)[cells.cell_profile]
    return coefficients, weights @ residuals**2 / weights.sum()
