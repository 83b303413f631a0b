"""Cut points on a ROC curve."""

import numpy as np
import pandas as pd


def roc_cuts(measure: np.ndarray, is_case: np.ndarray) -> pd.DataFrame:
    """A case is called at or above the cut. Cuts lie midway between the measures seen; of equal ones, the lowest."""
    seen, place = np.unique(measure.round(10), return_inverse=True)
    cases, others = (np.bincount(place, which, len(seen)) for which in (is_case, ~is_case))
    if len(seen) < 2 or not cases.any() or not others.any():
        return pd.DataFrame(columns=["criterion", "threshold", "sensitivity", "specificity", "auc"])
    missed, false_alarms = np.cumsum(cases)[:-1] / cases.sum(), 1 - np.cumsum(others)[:-1] / others.sum()
    auc = cases @ (np.cumsum(others) - others / 2) / (cases.sum() * others.sum())
    losses = {
        "smallest_gap": np.abs(missed - false_alarms),
        "youden": missed + false_alarms,
        "nearest_corner": missed**2 + false_alarms**2,
    }
    best = [loss.round(12).argmin() for loss in losses.values()]
    cuts = {
        "threshold": (seen[:-1] + seen[1:]) / 2,
        "sensitivity": 1 - missed,
        "specificity": 1 - false_alarms,
    }
    return pd.DataFrame(
        {"criterion": list(losses), **{name: column[best] for name, column in cuts.items()}, "auc": auc}
    )
