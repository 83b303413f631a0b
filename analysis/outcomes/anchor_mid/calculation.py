"""The anchor-based minimally important difference, with responder thresholds."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from analysis.outcomes.anchor_mid.along_baseline import along_baseline
from analysis.outcomes.anchor_mid.changes import (
    CLASS_NAMES,
    FEWEST_IN_A_CLASS,
    Anchor,
    GivenAnchor,
    VisitPairs,
    classed,
)
from analysis.outcomes.anchor_mid.checks import anchor_checks
from analysis.outcomes.outcome import OURS, Outcome, missing_note
from analysis.outcomes.roc import roc_cuts
from groundwork.errors import InputError
from groundwork.messages import note
from groundwork.phrases import natural_order

DIRECTIONS = {"improving": (1,), "worsening": (-1,), "overall": (1, -1)}
BASELINE_BANDS = 4


class _Estimates:
    """Each estimate is an array: for the sample, and then for each bootstrap draw of people.

    It is the size of the change in the expected direction, so positive for a worsening too.
    """

    def __init__(self, pairs: VisitPairs, covariates: np.ndarray, draws: int, seed: int) -> None:
        self._pairs = pairs
        self._covariates = covariates
        equal_chances = np.full(pairs.people, 1 / pairs.people)
        resamples = np.random.default_rng(seed).multinomial(pairs.people, equal_chances, draws)
        # A row for the sample and one for each draw, with how often each person is in it.
        self._times_drawn = np.vstack([np.ones(pairs.people), resamples])
        self._unknown = np.full(draws + 1, np.nan)

    def _sum(self, person: np.ndarray, amounts: np.ndarray | None = None) -> np.ndarray:
        """With no amounts, the count of rows."""
        return self._times_drawn @ np.bincount(person, amounts, self._pairs.people)

    def _mean(self, person: np.ndarray, amounts: np.ndarray) -> np.ndarray:
        if len(person) < FEWEST_IN_A_CLASS:
            return self._unknown
        count = self._sum(person)
        return self._sum(person, amounts) / np.where(count > 0, count, np.nan)

    def mean_change(
        self, anchor: Anchor, signs: tuple[int, ...], among: np.ndarray | bool = True
    ) -> np.ndarray:
        small = np.isin(anchor.classes, signs) & among
        return self._mean(self._pairs.person[small], (self._pairs.change * anchor.classes)[small])

    def regression(self, anchor: Anchor, signs: tuple[int, ...]) -> np.ndarray:
        """The slope of the change on the anchor's class, among those with a small change or none."""
        used = np.isin(anchor.classes, (0, *signs)) & ~np.isnan(self._covariates).any(axis=1)
        classes = anchor.classes[used]
        person = self._pairs.person[used]
        if min((classes != 0).sum(), (classes == 0).sum()) < FEWEST_IN_A_CLASS:
            return self._unknown
        predictors = [classes, np.ones(len(classes)), *self._covariates[used].T]
        change = self._pairs.change[used]
        # The normal equations X'X b = X'y, with the draw as the first axis.
        xx = np.array([[self._sum(person, a * b) for b in predictors] for a in predictors]).transpose(2, 0, 1)
        xy = np.array([self._sum(person, a * change) for a in predictors]).T
        slopes = np.linalg.pinv(xx, hermitian=True) @ xy[:, :, None]
        return slopes[:, 0, 0]

    def between_classes(self, anchor: Anchor) -> np.ndarray:
        """At baseline, the mean gap between neighbouring bands of the anchor that are one small change wide."""
        pairs = self._pairs
        used = pairs.is_baseline & ~np.isnan(anchor.levels + pairs.score)
        if not used.any():
            return self._unknown
        levels = anchor.levels[used]
        person = pairs.person_of_visit[used]
        score = pairs.score[used]
        band_of_row = np.floor((levels - levels.min()) / np.mean(anchor.cuts) + 1e-9)

        sizes = {}
        means = {}
        for band, size in zip(*np.unique(band_of_row, return_counts=True), strict=True):
            if size >= FEWEST_IN_A_CLASS:
                sizes[band] = size
                means[band] = self._mean(person[band_of_row == band], score[band_of_row == band])
        with_a_neighbour = [band for band in sizes if band + 1 in sizes]
        if not with_a_neighbour:
            return self._unknown
        gaps = [means[band + 1] - means[band] for band in with_a_neighbour]
        # Each gap counts by the inverse of its variance.
        weights = [1 / (1 / sizes[band] + 1 / sizes[band + 1]) for band in with_a_neighbour]
        return np.average(gaps, axis=0, weights=weights)


def _summarised(estimates: np.ndarray) -> dict[str, float]:
    draws = pd.Series(estimates[1:])
    return {
        "estimate": estimates[0],
        "se": draws.std(),
        "low": draws.quantile(0.025),
        "high": draws.quantile(0.975),
    }


def anchor_mid(
    visits: pd.DataFrame,
    anchors: Sequence[GivenAnchor],
    *,
    bounds: tuple[float, float],
    correlation: str = "pearson",
    covariates: pd.DataFrame | None = None,
    subgroups: pd.Series | None = None,
    reliability: float | None = None,
    draws: int = 1000,
    seed: int = 1,
) -> Outcome:
    """The change in score among pairs of visits whose anchor changed a little: its mean, and by regression.

    visits: `person`, `time` and `score`, where higher is better. The other tables share its index.
    anchors: one that fails the screening is reported, and not used. With no cuts, small is half to one baseline SD.
    bounds: the worst and the best score that is possible.
    correlation: which of CORRELATIONS screens the anchors.
    covariates: for the regression, taken at the earlier visit.
    subgroups: labels by which to estimate too.
    reliability: of the score, for the detectable change.
    draws, seed: of the bootstrap of people, which gives the intervals.
    """
    pairs = VisitPairs(visits)
    screened = [classed(pairs, given, correlation) for given in anchors]
    usable = [anchor for anchor in screened if anchor.screening["usable"]]
    if not usable:
        reasons = [f"{anchor.name}: {anchor.screening['why_not']}." for anchor in screened]
        raise InputError("No anchor is usable, so there is no estimate.", *reasons)
    if covariates is None:
        covariates = pd.DataFrame(index=visits.index)
    estimates = _Estimates(pairs, pairs.in_order(covariates).astype(float)[pairs.earlier], draws, seed)
    tables = {
        "anchor-mid": _by_method(estimates, usable),
        "anchors": pd.DataFrame([anchor.screening for anchor in screened]),
        "responder-thresholds": _thresholds(pairs, usable),
        "supporting": _supporting(pairs, usable, reliability),
        "by-group": _by_group(estimates, usable, _groups(pairs, subgroups)),
        "along-baseline": along_baseline(pairs, usable, DIRECTIONS),
        "changes": _changes(pairs, usable),
    }
    screening = note(
        "screened",
        "Anchors were screened by the {correlation} correlation, {whose}.",
        correlation=correlation.title(),
        whose="which is ours" if correlation == "pearson" else "as in Musoro's protocol",
    )
    unused = [
        note(
            "anchor_not_used",
            "{anchor} is not used: {why}.",
            anchor=anchor.name,
            why=anchor.screening["why_not"],
        )
        for anchor in screened
        if not anchor.screening["usable"]
    ]
    checks = anchor_checks(pairs, screened, bounds)
    return Outcome(
        tables | checks.tables, [screening, *missing_note(visits["score"]), *unused, *checks.notes]
    )


def _by_method(estimates: _Estimates, anchors: list[Anchor]) -> pd.DataFrame:
    found = {}  # by method and direction, each anchor's estimates
    for direction, signs in DIRECTIONS.items():
        found["mean_change", direction] = [estimates.mean_change(anchor, signs) for anchor in anchors]
    for direction, signs in DIRECTIONS.items():
        found["regression", direction] = [estimates.regression(anchor, signs) for anchor in anchors]
    found["between_classes", "overall"] = [estimates.between_classes(anchor) for anchor in anchors]

    rows = []
    for (method, direction), by_anchor in found.items():
        kind = {"method": method, "direction": direction}
        rows.append({"anchor": "pooled", **kind, **_summarised(np.mean(by_anchor, axis=0))})
        for anchor, estimate in zip(anchors, by_anchor, strict=True):
            rows.append({"anchor": anchor.name, **kind, **_summarised(estimate)})
    return pd.DataFrame(rows)


def _groups(pairs: VisitPairs, subgroups: pd.Series | None) -> dict[tuple[str, str], np.ndarray]:
    """By what they are grouped and the group's name, which pairs of visits are in it."""
    groups = {}
    start = pairs.score[pairs.earlier]
    band_of_pair = pd.qcut(start, BASELINE_BANDS, labels=False, duplicates="drop")
    for band in np.unique(band_of_pair[~np.isnan(band_of_pair)]):
        among = band_of_pair == band
        groups["baseline", f"{start[among].min():.3g} to {start[among].max():.3g}"] = among
    if subgroups is not None:
        labels = pairs.in_order(subgroups)[pairs.earlier]
        for name in sorted(set(labels) - {""}, key=natural_order):
            groups["subgroup", name] = labels == name
    return groups


def _by_group(
    estimates: _Estimates, anchors: list[Anchor], groups: dict[tuple[str, str], np.ndarray]
) -> pd.DataFrame:
    rows = []
    for (by, group), among in groups.items():
        follows = OURS if by == "baseline" else "McClure"
        for direction, signs in DIRECTIONS.items():
            pooled = np.mean([estimates.mean_change(anchor, signs, among) for anchor in anchors], axis=0)
            rows.append(
                {"by": by, "group": group, "direction": direction, **_summarised(pooled), "follows": follows}
            )
    return pd.DataFrame(rows)


def _changes(pairs: VisitPairs, anchors: list[Anchor]) -> pd.DataFrame:
    tables = []
    for anchor in anchors:
        classes = pd.Series(anchor.classes).map(CLASS_NAMES)
        tables.append(pd.DataFrame({"anchor": anchor.name, "class": classes, "change": pairs.change}))
    return pd.concat(tables).dropna()


def _thresholds(pairs: VisitPairs, anchors: list[Anchor]) -> pd.DataFrame:
    """Those who changed that way, against everyone else."""
    tables = []
    for anchor in anchors:
        known = ~np.isnan(anchor.classes)
        for direction, sign in (("improving", 1), ("worsening", -1)):
            cuts = roc_cuts(sign * pairs.change[known], sign * anchor.classes[known] > 0)
            if len(cuts):
                cuts.insert(0, "anchor", anchor.name)
                cuts.insert(1, "direction", direction)
                tables.append(cuts)
    return pd.concat(tables)


def _supporting(pairs: VisitPairs, anchors: list[Anchor], reliability: float | None) -> pd.DataFrame:
    sd = pd.Series(pairs.score[pairs.is_baseline]).std()
    rows = [("", "", f"{share} SD", share * sd) for share in (0.2, 0.3, 0.5)]
    if reliability is not None:
        measurement_error = sd * math.sqrt(1 - reliability)
        rows += [
            ("", "", "SEM", measurement_error),
            ("", "", "detectable change", 1.96 * math.sqrt(2) * measurement_error),
        ]
    for anchor in anchors:
        for direction, signs in DIRECTIONS.items():
            change = pd.Series(pairs.change * anchor.classes)[np.isin(anchor.classes, signs)]
            rows.append((anchor.name, direction, "effect size", change.mean() / (sd or np.nan)))
            rows.append(
                (
                    anchor.name,
                    direction,
                    "standardised response mean",
                    change.mean() / (change.std() or np.nan),
                )
            )
    return pd.DataFrame(rows, columns=["anchor", "direction", "figure", "value"])
