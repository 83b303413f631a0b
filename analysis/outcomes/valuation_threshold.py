"""The smallest difference in a value set that a study's own respondents agree with (McClure 2020)."""

import warnings

import numpy as np
import pandas as pd
from statsmodels.genmod.families import Binomial
from statsmodels.genmod.generalized_linear_model import GLM

from analysis.outcomes.inputs import Outcome
from analysis.outcomes.roc import roc_cuts
from analysis.outcomes.value_sets import ValueSet
from fieldwork.dataset.frames import Dataset
from groundwork.arrays import pairs_within
from groundwork.errors import InputError

OUTCOMES = {"better": 1, "tied": 0, "worse": -1}
REACHES = np.arange(1, 41) / 200  # differences up to 0.2
FEWEST_COMPARISONS = 100
FEWEST_PEOPLE = 10
FLATTERY = "A value set that was fitted to these same answers flatters the agreement."


def comparisons(dataset: Dataset, value_set: ValueSet) -> pd.DataFrame:
    """A row for each pair of one person's cTTO tasks, later less earlier, and for each choice both ways."""

    def valued(states: pd.Series) -> np.ndarray:
        return value_set.values[value_set.places(states)]

    tasks, choices = dataset.main_tasks, dataset.dce
    person = dataset.person_of(choices)
    earlier, later = pairs_within(tasks["interview"])
    official, own = valued(tasks["state"]), tasks["value"].to_numpy()
    gap, went_left = (
        valued(choices["left"]) - valued(choices["right"]),
        np.where(choices["choice"] == "left", 1, -1),
    )
    parts = [
        (
            "ctto",
            dataset.person_of(tasks)[earlier],
            official[later] - official[earlier],
            np.sign((own[later] - own[earlier]).round(9)),
        ),
        ("dce", person, gap, went_left),
        ("dce", person, -gap, -went_left),
    ]
    return pd.concat(
        pd.DataFrame(dict(zip(("source", "person", "difference", "outcome"), part, strict=True)))
        for part in parts
    )


def _quadratic_logit(x: np.ndarray, successes: np.ndarray, trials: np.ndarray, at: np.ndarray) -> np.ndarray:
    if not successes.any():
        return np.zeros(len(at))
    with warnings.catch_warnings(
        action="ignore"
    ):  # separation only makes the curve a step, which is then right
        fitted = GLM(np.column_stack([successes, trials - successes]), np.vander(x, 3), Binomial()).fit()
        return fitted.predict(np.vander(at, 3))


def _curves(rows: pd.DataFrame, source: str) -> pd.DataFrame:
    """The chance of each outcome by the difference: a logit each, scaled to sum to 1."""
    seen, place = np.unique(rows["difference"], return_inverse=True)
    at = np.linspace(-0.5, 0.5, 101).round(2)
    chances = np.array(
        [
            _quadratic_logit(seen, np.bincount(place, rows["outcome"] == o), np.bincount(place), at)
            for o in OUTCOMES.values()
        ]
    )
    return pd.DataFrame(
        {
            "source": source,
            "difference": at,
            **dict(zip(OUTCOMES, chances / chances.sum(axis=0), strict=True)),
        }
    )


def _majorities(rows: pd.DataFrame, source: str) -> tuple[pd.DataFrame, float]:
    """Of the people with untied comparisons within each reach, the share who mostly agree; and where it is half."""
    rows = rows[(rows["outcome"] != 0) & (rows["difference"] != 0)]
    # A choice is there both ways, and should count once.
    rows = rows[(rows["source"] == "ctto") | (rows["difference"] > 0)]
    person, size = rows["person"].to_numpy(), rows["difference"].abs().to_numpy()
    agrees = (np.sign(rows["difference"]) * rows["outcome"]).to_numpy()
    counts = [
        (len(np.unique(person[size <= reach])), (np.bincount(person, agrees * (size <= reach)) > 0).sum())
        for reach in REACHES
    ]
    table = pd.DataFrame(counts, columns=["people", "mostly_agree"]).assign(reach=REACHES, source=source)
    table = table[table["people"] >= FEWEST_PEOPLE].assign(
        share=lambda own: own["mostly_agree"] / own["people"]
    )
    if len(table) < 4:
        return table.assign(fitted=np.nan), np.nan
    reach, fine = table["reach"].to_numpy(), np.linspace(table["reach"].min(), table["reach"].max(), 2000)
    fitted = _quadratic_logit(reach, table["mostly_agree"].to_numpy(), table["people"].to_numpy(), fine)
    rises = np.flatnonzero((fitted[:-1] < 0.5) & (fitted[1:] >= 0.5))
    return table.assign(fitted=np.interp(reach, fine, fitted)), fine[rises[0]] if len(rises) else np.nan


def valuation_threshold(dataset: Dataset, value_set: ValueSet) -> Outcome:
    """Set each comparison that a person made against the value set's difference for the same two states.

    The thresholds are Youden's cut on the ROC curve, and the difference up to which half of the people mostly agree.
    The chances of better, tied and worse are logits that are quadratic in the difference.
    """
    if value_set.instrument.levels != dataset.protocol.instrument.levels or not value_set.is_utility:
        raise InputError(f"{value_set.name} is not a set of utilities for the study's instrument.")
    rows = comparisons(dataset, value_set)
    sources = {source: own for source, own in rows.groupby("source") if len(own) >= FEWEST_COMPARISONS}
    if not sources:
        raise InputError(
            f"There is too little data: {len(rows)} comparisons, and {FEWEST_COMPARISONS} of one kind are needed."
        )
    thresholds, majorities, notes = [], [], [FLATTERY, *value_set.notes]
    for source, own in sources.items():
        for name, sign in (("better", 1), ("worse", -1)):
            cuts = roc_cuts(sign * own["difference"].to_numpy(), (own["outcome"] == sign).to_numpy())
            for cut in cuts[cuts["criterion"] == "youden"].drop(columns="criterion").to_dict("records"):
                thresholds.append(
                    {"source": source, "method": f"roc_{name}"} | cut | {"threshold": sign * cut["threshold"]}
                )
    for source, own in (sources | ({"both": rows} if len(sources) > 1 else {})).items():
        table, half = _majorities(own, source)
        majorities.append(table)
        thresholds.append({"source": source, "method": "half_mostly_agree", "threshold": half})
        if np.isnan(half):
            notes.append(
                f"For {source}, the share who mostly agree does not cross one half below {REACHES[-1]}."
            )
    curves = pd.concat(_curves(own, source) for source, own in sources.items())
    return Outcome(
        {"threshold": pd.DataFrame(thresholds), "chances": curves, "agreement": pd.concat(majorities)}, notes
    )
