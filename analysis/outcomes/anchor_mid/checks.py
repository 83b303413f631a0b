"""Musoro's checks on an anchor-based MID: its correlations, missing data, floors and ceilings."""

import numpy as np
import pandas as pd
from scipy import stats

from analysis.outcomes.anchor_mid.changes import Anchor, VisitPairs
from analysis.outcomes.anchor_mid.correlations import MOST_CATEGORIES
from analysis.outcomes.outcome import OURS, Outcome
from groundwork.arrays import TOLERANCE
from groundwork.messages import note, warning
from groundwork.phrases import percent

PEOPLE_WANTED = 200
CROWDED = 0.15  # the share at a boundary that is commonly called a floor or ceiling effect


def anchor_checks(pairs: VisitPairs, anchors: list[Anchor], bounds: tuple[float, float]) -> Outcome:
    """`bounds` are the worst and the best score that is possible."""
    usable = [anchor for anchor in anchors if anchor.screening["usable"]]
    completers = _completers(pairs)
    boundaries = pd.DataFrame(_at_boundaries(pairs, anchor, bounds) for anchor in usable)
    tables = {
        "correlations": _correlations(anchors),
        "missing": _missing_by_anchor(pairs, anchors),
        "completers": completers,
        "boundaries": boundaries,
    }
    notes = []
    for anchor in usable:
        if anchor.screening["people"] < PEOPLE_WANTED:
            notes.append(
                note(
                    "few_people",
                    "{anchor} has {people} people with repeated answers; Musoro aims for {wanted}.",
                    anchor=anchor.name,
                    people=anchor.screening["people"],
                    wanted=PEOPLE_WANTED,
                )
            )
    if (completers["p"] < 0.05).any():
        notes.append(
            warning(
                "completers_differ",
                "people with a missing score or visit differ at baseline from those with none.",
            )
        )
    for end in ("floor", "ceiling"):
        share = boundaries[f"at_{end}"][0]
        if share > CROWDED:
            notes.append(
                warning(
                    "crowded_boundary",
                    "{share} of the scores are at the {end}, which can hide a change. See the boundaries.",
                    share=percent(share),
                    end=end,
                )
            )
    return Outcome(tables, notes)


def _correlations(anchors: list[Anchor]) -> pd.DataFrame:
    rows = []
    for anchor in anchors:
        for between, by_method in anchor.correlations.items():
            for method, r in by_method.items():
                if not np.isnan(r):
                    follows = OURS if method == "pearson" else "Musoro"
                    rows.append(
                        {
                            "anchor": anchor.name,
                            "between": between,
                            "method": method,
                            "r": r,
                            "follows": follows,
                        }
                    )
    return pd.DataFrame(rows)


def _missing_by_anchor(pairs: VisitPairs, anchors: list[Anchor]) -> pd.DataFrame:
    """The share of missing scores in each category of the anchor, or in each of its quarters."""
    tables = []
    is_missing = pd.Series(np.isnan(pairs.score))
    for anchor in anchors:
        answers = pd.Series(anchor.answers)
        groups = (
            answers
            if answers.nunique() <= MOST_CATEGORIES
            else pd.qcut(answers, 4, labels=False, duplicates="drop")
        )
        table = (
            pd.DataFrame({"answer": answers, "missing": is_missing})
            .groupby(groups, dropna=False)
            .agg(
                answer_from=("answer", "min"),
                answer_to=("answer", "max"),
                visits=("missing", "size"),
                score_missing=("missing", "mean"),
            )
        )
        tables.append(table.assign(anchor=anchor.name)[["anchor", *table]])
    return pd.concat(tables, ignore_index=True)


def _completers(pairs: VisitPairs) -> pd.DataFrame:
    """Baseline scores of those with as many scores as most people have visits, against the rest. Welch's test."""
    scored = np.bincount(pairs.person_of_visit, ~np.isnan(pairs.score))
    visits = np.bincount(pairs.person_of_visit)
    is_complete = (scored >= np.maximum(visits, np.bincount(visits[visits > 1]).argmax()))[
        pairs.person_of_visit
    ]
    at_baseline = pairs.is_baseline & ~np.isnan(pairs.score)
    groups = {
        name: pd.Series(pairs.score[at_baseline & own])
        for name, own in (("complete", is_complete), ("with a gap", ~is_complete))
    }
    table = pd.DataFrame(
        {"group": name, "people": len(own), "baseline": own.mean(), "sd": own.std()}
        for name, own in groups.items()
    )
    figures = table[["baseline", "sd", "people"]].to_numpy().ravel()
    p = stats.ttest_ind_from_stats(*figures, equal_var=False).pvalue if (table["sd"] > 0).all() else np.nan
    return table.assign(p=[np.nan, p])


def _at_boundaries(pairs: VisitPairs, anchor: Anchor, bounds: tuple[float, float]) -> dict[str, object]:
    at_floor = pairs.score <= bounds[0] + TOLERANCE
    at_ceiling = pairs.score >= bounds[1] - TOLERANCE
    changed = np.abs(anchor.classes) > 0
    no_room = np.where(anchor.classes > 0, at_ceiling[pairs.earlier], at_floor[pairs.earlier])
    ends_at_one = (at_floor | at_ceiling)[pairs.later]
    small = pd.Series(pairs.change * anchor.classes).where(np.abs(anchor.classes) == 1)
    scored = (~np.isnan(pairs.score)).sum()
    return {
        "anchor": anchor.name,
        "at_floor": at_floor.sum() / scored,
        "at_ceiling": at_ceiling.sum() / scored,
        "changes_with_no_room": (changed & no_room).sum() / changed.sum(),
        "mid": small.mean(),
        "mid_without_boundaries": small[~ends_at_one].mean(),
    }
