"""Multiple imputation by chained equations and predictive mean matching, and Rubin's rules.

statsmodels' MICE draws from the global generator, and cannot keep the dead out of the donors.
"""

import numpy as np
from scipy import stats

from groundwork.errors import InputError

DONORS = 5
ROUNDS = 10
OBSERVED_PER_PREDICTOR = 5  # that each arm needs for a model of its own


class Imputer:
    """`values` has a row for each person and a column for each visit. Those marked dead are known, and lend nothing."""

    def __init__(
        self, values: np.ndarray, is_dead: np.ndarray, covariates: np.ndarray, arms: np.ndarray
    ) -> None:
        self._values, self._missing = values, np.isnan(values)
        self._lends = ~self._missing & ~is_dead
        self._visits = np.flatnonzero(self._missing.any(axis=0))
        in_arm = arms[:, None] == np.unique(arms)
        fewest = (in_arm.T.astype(int) @ self._lends[:, self._visits]).min(initial=len(values))
        self.by_arm = bool(fewest >= OBSERVED_PER_PREDICTOR * (values.shape[1] + covariates.shape[1]))
        self._strata = list(in_arm.T) if self.by_arm else [np.full(len(values), fill_value=True)]
        self._fixed = np.column_stack([np.ones(len(values)) if self.by_arm else in_arm, covariates])
        needed = max(DONORS, values.shape[1] + self._fixed.shape[1] + 1)
        if (observed := self._lends[:, self._visits].sum(axis=0).min(initial=needed)) < needed:
            raise InputError(
                f"Imputation needs {needed} answers at every visit, and one visit has {observed}."
            )

    def draw(self, rng: np.random.Generator) -> np.ndarray:
        filled = self._values.copy()
        for visit in self._visits:
            gaps = self._missing[:, visit]
            filled[gaps, visit] = rng.choice(filled[self._lends[:, visit], visit], gaps.sum())
        for visit in np.tile(self._visits, ROUNDS if len(self._visits) > 1 else 1):
            x = np.column_stack([self._fixed, np.delete(filled, visit, axis=1)])
            for stratum in self._strata:
                lends, gaps = self._lends[:, visit] & stratum, self._missing[:, visit] & stratum
                filled[gaps, visit] = _matched(x[lends], filled[lends, visit], x[gaps], rng)
        return filled


def _matched(x: np.ndarray, y: np.ndarray, wanting: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """For each row of `wanting`, the answer of one of the donors whose prediction is nearest."""
    shuffled = rng.permutation(len(y))  # or tied donors would always be the same few
    x, y = x[shuffled], y[shuffled]
    inverse = np.linalg.pinv(x, rcond=1e-10)
    estimates, left = inverse @ y, len(y) - round(np.einsum("ij,ji", inverse, x))
    sd = np.sqrt(((y - x @ estimates) ** 2).sum() / rng.chisquare(left))
    drawn = estimates + sd * inverse @ rng.standard_normal(len(y))
    order = np.argsort(x @ estimates, kind="stable")
    predicted, wanted = (x @ estimates)[order], wanting @ drawn
    width = min(2 * DONORS, len(y))
    around = (np.searchsorted(predicted, wanted) - DONORS).clip(0, len(y) - width)[:, None] + np.arange(width)
    nearest = np.argsort(np.abs(predicted[around] - wanted[:, None]), axis=1)
    rows = np.arange(len(wanted))
    chosen = predicted[around[rows, nearest[rows, rng.integers(DONORS, size=len(rows))]]]
    tied = np.searchsorted(predicted, chosen), np.searchsorted(predicted, chosen, side="right")
    return y[order[rng.integers(*tied)]]


def pooled(estimates: np.ndarray, errors: np.ndarray, complete_df: float) -> dict[str, float]:
    """Rubin's rules, with Barnard and Rubin's degrees of freedom."""
    count, effect = len(estimates), estimates.mean()
    between = (1 + 1 / count) * estimates.var(ddof=1)
    total = np.mean(errors**2) + between
    share = between / total if total else 0.0
    observed_df = (complete_df + 1) / (complete_df + 3) * complete_df * max(1 - share, 1e-9)
    df, se = 1 / (share**2 / (count - 1) + 1 / observed_df), np.sqrt(total)
    reach = stats.t.ppf(0.975, df) * se
    return {
        "effect": effect,
        "se": se,
        "low": effect - reach,
        "high": effect + reach,
        "p": 2 * stats.t.sf(abs(effect) / se, df) if se else np.nan,
        "df": df,
        "variance_from_missing": share,
    }
