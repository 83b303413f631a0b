"""Fill a trial's missing visits by multiple imputation, and pool the results by Rubin's rules.

The method is chained equations with predictive mean matching. Each visit in turn is regressed on the other visits and
the covariates. A person who missed it then takes the real answer of a *donor*: one of the few people whose predicted
answer is nearest to theirs. So an imputed value is always one that somebody gave. Doing this several times gives
several datasets, whose differences show how much the missing visits leave unknown.

statsmodels' MICE draws from the global generator, and cannot keep the dead out of the donors.
"""

import numpy as np
from scipy import stats

from groundwork.errors import InputError

DONORS = 5
ROUNDS = 10  # through all the visits, by which time the random start is forgotten
OBSERVED_PER_PREDICTOR = 5  # that each arm needs for a model of its own
COLLINEAR = 1e-10  # a singular value that is this small, beside the largest, counts as 0


class Imputer:
    """Draws completed datasets.

    `values` has a row for each person and a column for each visit, with NaN where it is missing. A value that is marked
    in `is_dead` is known, but is never given to anyone else.
    """

    def __init__(
        self, values: np.ndarray, is_dead: np.ndarray, covariates: np.ndarray, arms: np.ndarray
    ) -> None:
        person_count, visit_count = values.shape
        self._values = values
        self._is_missing = np.isnan(values)
        self._can_donate = ~self._is_missing & ~is_dead
        self._incomplete_visits = np.flatnonzero(self._is_missing.any(axis=0)).tolist()

        in_each_arm = [arms == arm for arm in np.unique(arms)]
        predictor_count = visit_count + covariates.shape[1]
        fewest_in_an_arm = min(self._fewest_donors(in_arm) for in_arm in in_each_arm)
        self.by_arm = fewest_in_an_arm >= OBSERVED_PER_PREDICTOR * predictor_count

        # A stratum is the people who share a model. If the arms must share one, each still has its own intercept.
        everyone = np.ones(person_count, dtype=bool)
        if self.by_arm:
            self._strata = in_each_arm
            intercepts = [everyone]
        else:
            self._strata = [everyone]
            intercepts = in_each_arm
        self._fixed_predictors = np.column_stack([*intercepts, covariates]).astype(float)

        needed = max(DONORS, visit_count + self._fixed_predictors.shape[1] + 1)
        fewest = self._fewest_donors(everyone)
        if self._incomplete_visits and fewest < needed:
            raise InputError(f"Imputation needs {needed} answers at every visit, and one visit has {fewest}.")

    def _fewest_donors(self, among: np.ndarray) -> int:
        """At any visit that needs them."""
        donors_by_visit = self._can_donate[among][:, self._incomplete_visits].sum(axis=0)
        return int(donors_by_visit.min(initial=len(self._values)))

    def draw(self, rng: np.random.Generator) -> np.ndarray:
        """`values`, with every gap filled."""
        filled = self._values.copy()
        # The regressions need complete predictors, so every gap starts with the answer of a random donor.
        for visit in self._incomplete_visits:
            gaps = self._is_missing[:, visit]
            filled[gaps, visit] = rng.choice(filled[self._can_donate[:, visit], visit], gaps.sum())

        # If only one visit has gaps, its predictors are all real, and further rounds would add nothing.
        rounds = ROUNDS if len(self._incomplete_visits) > 1 else 1
        for _ in range(rounds):
            for visit in self._incomplete_visits:
                self._refill(filled, visit, rng)
        return filled

    def _refill(self, filled: np.ndarray, visit: int, rng: np.random.Generator) -> None:
        other_visits = np.delete(filled, visit, axis=1)
        predictors = np.column_stack([self._fixed_predictors, other_visits])
        for stratum in self._strata:
            donors = self._can_donate[:, visit] & stratum
            gaps = self._is_missing[:, visit] & stratum
            filled[gaps, visit] = _matched(predictors[donors], filled[donors, visit], predictors[gaps], rng)


def _matched(
    donor_predictors: np.ndarray, answers: np.ndarray, gap_predictors: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Predictive mean matching: for each gap, one of the donors' `answers`."""
    shuffled = rng.permutation(len(answers))  # or tied donors would always be the same few
    donor_predictors = donor_predictors[shuffled]
    answers = answers[shuffled]

    # The gaps are predicted from drawn coefficients, so that the datasets also differ by the regression's uncertainty.
    estimated, drawn = _estimated_and_drawn_coefficients(donor_predictors, answers, rng)
    donor_predictions = donor_predictors @ estimated
    by_prediction = np.argsort(donor_predictions, kind="stable")
    chosen = _choose_donors(donor_predictions[by_prediction], gap_predictors @ drawn, rng)
    return answers[by_prediction[chosen]]


def _estimated_and_drawn_coefficients(
    predictors: np.ndarray, answers: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """The least-squares coefficients, and a draw from their posterior distribution."""
    pseudoinverse = np.linalg.pinv(predictors, rcond=COLLINEAR)
    estimated = pseudoinverse @ answers
    rank = round(np.einsum("ij,ji", pseudoinverse, predictors))  # the trace of their product
    residual_squares = ((answers - predictors @ estimated) ** 2).sum()
    drawn_sd = np.sqrt(residual_squares / rng.chisquare(len(answers) - rank))
    drawn = estimated + drawn_sd * pseudoinverse @ rng.standard_normal(len(answers))
    return estimated, drawn


def _choose_donors(
    sorted_predictions: np.ndarray, gap_predictions: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """For each gap, the place in `sorted_predictions` of one of its nearest donors, at random."""
    # The nearest lie within DONORS places on either side of where the gap would be sorted in.
    window_width = min(2 * DONORS, len(sorted_predictions))
    window_starts = np.searchsorted(sorted_predictions, gap_predictions) - DONORS
    window_starts = window_starts.clip(0, len(sorted_predictions) - window_width)
    windows = sorted_predictions[window_starts[:, None] + np.arange(window_width)]

    nearest_first = np.argsort(np.abs(windows - gap_predictions[:, None]), axis=1)
    gaps = np.arange(len(gap_predictions))
    drawn_ranks = rng.integers(DONORS, size=len(gaps))
    chosen_predictions = windows[gaps, nearest_first[gaps, drawn_ranks]]

    # Many donors can share one prediction, as those in full health do. Each of them gets the same chance.
    first_tied = np.searchsorted(sorted_predictions, chosen_predictions)
    after_tied = np.searchsorted(sorted_predictions, chosen_predictions, side="right")
    return rng.integers(first_tied, after_tied)


def pooled(estimates: np.ndarray, errors: np.ndarray, complete_df: float) -> dict[str, float]:
    """One effect from its estimate and standard error in each dataset, by Rubin's rules.

    `complete_df` is the degrees of freedom that the regression would have with nothing missing.
    """
    dataset_count = len(estimates)
    effect = estimates.mean()
    within_variance = np.mean(errors**2)
    between_variance = (1 + 1 / dataset_count) * estimates.var(ddof=1)
    variance = within_variance + between_variance
    se = np.sqrt(variance)
    share_from_missing = between_variance / variance if variance else 0.0

    # Barnard and Rubin's degrees of freedom, which never exceed those of the complete data.
    share_observed = max(1 - share_from_missing, 1e-9)  # it is divided by
    observed_df = (complete_df + 1) / (complete_df + 3) * complete_df * share_observed
    df = 1 / (share_from_missing**2 / (dataset_count - 1) + 1 / observed_df)

    half_width = stats.t.ppf(0.975, df) * se
    p = 2 * stats.t.sf(abs(effect) / se, df) if se else np.nan
    return {
        "effect": effect,
        "se": se,
        "low": effect - half_width,
        "high": effect + half_width,
        "p": p,
        "df": df,
        "variance_from_missing": share_from_missing,
    }
