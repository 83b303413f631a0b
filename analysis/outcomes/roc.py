"""Choose the cut on a measure that best tells cases from other people, by its ROC curve.

Whoever is at or above the cut is called a case. A low cut raises false alarms, and a high one misses cases, so three
criteria weigh the two errors. The anchor-based MID uses them for responder thresholds, and the valuation threshold
uses Youden's.
"""

import numpy as np
import pandas as pd

COLUMNS = ["criterion", "threshold", "sensitivity", "specificity", "auc"]
# Figures that differ only by floating-point error are rounded, so that they tie.
MEASURE_DECIMALS = 10
LOSS_DECIMALS = 12


def roc_cuts(measure: np.ndarray, is_case: np.ndarray) -> pd.DataFrame:
    """A row for each criterion, or no rows if there is nothing to tell apart.

    Cuts lie midway between the values that occur. Of cuts that are equally good, the lowest is taken.
    """
    values, value_of_row = np.unique(measure.round(MEASURE_DECIMALS), return_inverse=True)
    cases = np.bincount(value_of_row, weights=is_case, minlength=len(values))
    others = np.bincount(value_of_row, weights=~is_case, minlength=len(values))
    if len(values) < 2 or not cases.any() or not others.any():
        return pd.DataFrame(columns=COLUMNS)

    cuts = (values[:-1] + values[1:]) / 2
    missed = np.cumsum(cases)[:-1] / cases.sum()
    false_alarms = 1 - np.cumsum(others)[:-1] / others.sum()
    # The area under the curve is the chance that a case measures higher than another person. A tie counts as half.
    others_below = np.cumsum(others) - others / 2
    auc = cases @ others_below / (cases.sum() * others.sum())

    losses = {
        "smallest_gap": np.abs(missed - false_alarms),
        "youden": missed + false_alarms,
        "nearest_corner": missed**2 + false_alarms**2,
    }
    best = [loss.round(LOSS_DECIMALS).argmin() for loss in losses.values()]
    return pd.DataFrame(
        {
            "criterion": list(losses),
            "threshold": cuts[best],
            "sensitivity": 1 - missed[best],
            "specificity": 1 - false_alarms[best],
            "auc": auc,
        }
    )
