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
from groundwork.phrases import natural_order

DIRECTIONS = {"improving": (1,), "worsening": (-1,), "overall": (1, -1)}
BASELINE_BANDS = 4


class _Estimates:
    """Each estimate is an array: for the sample, and then for each bootstrap draw of people.

    It is the size of the change in the expected direction, so positive for a worsening too.
    """

    def __init__(self, pairs: VisitPairs, covariates: np.ndarray, draws: int, seed: int) -> None:
        self._pairs, self._covariates = pairs, covariates
        resamples = np.random.default_rng(seed).multinomial(
            pairs.people, np.full(pairs.people, 1 / pairs.people), draws
        )
        self._times = np.vstack([np.ones(pairs.people), resamples])
        self._unknown = np.full(draws + 1, np.nan)

    def _sum(self, person: np.ndarray, amounts: np.ndarray | None = None) -> np.ndarray:
        return self._times @ np.bincount(person, amounts, self._pairs.people)

    def _mean(self, person: np.ndarray, amounts: np.ndarray) -> np.ndarray:
        if len(person) < FEWEST_IN_A_CLASS:
            return self._unknown
        return self._sum(person, amounts) / np.where((count := self._sum(person)) > 0, count, np.nan)

    def mean_change(
        self, anchor: Anchor, signs: tuple[int, ...], among: np.ndarray | bool = True
    ) -> np.ndarray:
        small = np.isin(anchor.classes, signs) & among
        return self._mean(self._pairs.person[small], (self._pairs.change * anchor.classes)[small])

    def regression(self, anchor: Anchor, signs: tuple[int, ...]) -> np.ndarray:
        used = np.isin(anchor.classes, (0, *signs)) & ~np.isnan(self._covariates).any(axis=1)
        classes, person = anchor.classes[used], self._pairs.person[used]
        if min((classes != 0).sum(), (classes == 0).sum()) < FEWEST_IN_A_CLASS:
            return self._unknown
        columns = np.column_stack(
            [classes, np.ones(len(classes)), self._covariates[used], self._pairs.change[used]]
        )
        cross = np.array([[self._sum(person, a * b) for b in columns.T] for a in columns.T[:-1]]).transpose(
            2, 0, 1
        )
        return (np.linalg.pinv(cross[:, :, :-1], hermitian=True) @ cross[:, :, -1:])[:, 0, 0]

    def between_classes(self, anchor: Anchor) -> np.ndarray:
        """At baseline, the mean gap between neighbouring bands of the anchor that are one small change wide."""
        pairs = self._pairs
        used = pairs.is_baseline & ~np.isnan(anchor.levels + pairs.score)
        if not used.any():
            return self._unknown
        band = np.floor((anchor.levels[used] - anchor.levels[used].min()) / np.mean(anchor.cuts) + 1e-9)
        sizes = {
            own: size
            for own, size in zip(*np.unique(band, return_counts=True), strict=True)
            if size >= FEWEST_IN_A_CLASS
        }
        means = {
            own: self._mean(pairs.person_of_visit[used][band == own], pairs.score[used][band == own])
            for own in sizes
        }
        lower = [own for own in sizes if own + 1 in sizes]
        weights = [1 / (1 / sizes[own] + 1 / sizes[own + 1]) for own in lower]
        return (
            np.average([means[own + 1] - means[own] for own in lower], axis=0, weights=weights)
            if lower
            else self._unknown
        )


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
    if not (usable := [anchor for anchor in screened if anchor.screening["usable"]]):
        raise InputError(
            "No anchor is usable, so there is no estimate.",
            *(f"{a.name}: {a.screening['why_not']}." for a in screened),
        )
    held = pairs.in_order(visits[[]] if covariates is None else covariates).astype(float)[pairs.earlier]
    estimates = _Estimates(pairs, held, draws, seed)
    groups = _groups(pairs, subgroups)
    tables = {
        "anchor-mid": _by_method(estimates, usable),
        "anchors": pd.DataFrame([anchor.screening for anchor in screened]),
        "responder-thresholds": _thresholds(pairs, usable),
        "supporting": _supporting(pairs, usable, reliability),
        "by-group": pd.DataFrame(
            {"by": by, "group": group, "direction": direction}
            | _summarised(np.mean([estimates.mean_change(anchor, signs, among) for anchor in usable], axis=0))
            | {"follows": OURS if by == "baseline" else "McClure"}
            for (by, group), among in groups.items()
            for direction, signs in DIRECTIONS.items()
        ),
        "along-baseline": along_baseline(pairs, usable, DIRECTIONS),
        "changes": pd.concat(
            pd.DataFrame(
                {
                    "anchor": anchor.name,
                    "class": pd.Series(anchor.classes).map(CLASS_NAMES),
                    "change": pairs.change,
                }
            )
            for anchor in usable
        ).dropna(),
    }
    unused = [
        f"{a.name} is not used: {a.screening['why_not']}." for a in screened if not a.screening["usable"]
    ]
    whose = "which is ours" if correlation == "pearson" else "as in Musoro's protocol"
    notes = [
        f"Anchors were screened by the {correlation.title()} correlation, {whose}.",
        *missing_note(visits["score"]),
    ]
    checks = anchor_checks(pairs, screened, bounds)
    return Outcome(tables | checks.tables, notes + unused + checks.notes)


def _by_method(estimates: _Estimates, anchors: list[Anchor]) -> pd.DataFrame:
    found = {
        (method.__name__, direction): [method(anchor, signs) for anchor in anchors]
        for method in (estimates.mean_change, estimates.regression)
        for direction, signs in DIRECTIONS.items()
    } | {("between_classes", "overall"): [estimates.between_classes(anchor) for anchor in anchors]}
    return pd.DataFrame(
        {"anchor": name, "method": method, "direction": direction} | _summarised(own)
        for (method, direction), each in found.items()
        for name, own in [
            ("pooled", np.mean(each, axis=0)),
            *zip((anchor.name for anchor in anchors), each, strict=True),
        ]
    )


def _groups(pairs: VisitPairs, subgroups: pd.Series | None) -> dict[tuple[str, str], np.ndarray]:
    start = pairs.score[pairs.earlier]
    band = pd.qcut(start, BASELINE_BANDS, labels=False, duplicates="drop")
    groups = {
        ("baseline", f"{start[band == own].min():.3g} to {start[band == own].max():.3g}"): band == own
        for own in np.unique(band[~np.isnan(band)])
    }
    if subgroups is not None:
        labels = pairs.in_order(subgroups)[pairs.earlier]
        groups |= {
            ("subgroup", name): labels == name for name in sorted(set(labels) - {""}, key=natural_order)
        }
    return groups


def _thresholds(pairs: VisitPairs, anchors: list[Anchor]) -> pd.DataFrame:
    """Those who changed that way, against everyone else."""
    tables = []
    for anchor in anchors:
        known = ~np.isnan(anchor.classes)
        for direction, sign in (("improving", 1), ("worsening", -1)):
            cuts = roc_cuts(sign * pairs.change[known], sign * anchor.classes[known] > 0)
            tables.append(cuts.assign(anchor=anchor.name, direction=direction))
    table = pd.concat(own for own in tables if len(own))
    return table[["anchor", "direction", *table.columns[:-2]]]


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
