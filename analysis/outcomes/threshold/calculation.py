"""The smallest difference in a value set that a study's own respondents agree with (McClure 2020)."""

import warnings

import numpy as np
import pandas as pd
from statsmodels.genmod.families import Binomial
from statsmodels.genmod.generalized_linear_model import GLM

from analysis.outcomes.outcome import OURS, Outcome
from analysis.outcomes.roc import roc_cuts
from analysis.outcomes.threshold import mcclure_models as models
from analysis.outcomes.threshold.comparisons import (
    OUTCOMES,
    REACHES,
    Comparisons,
    as_analysed,
    comparisons,
    with_both,
)
from analysis.value_sets.provenance import notes_on_use
from analysis.value_sets.value_set import ValueSet
from fieldwork.dataset.frames import Dataset
from groundwork.errors import InputError
from groundwork.progress import Progress, unwatched

DIFFERENCES = np.linspace(-0.5, 0.5, 101).round(2)
FEWEST_COMPARISONS = 100
FEWEST_PEOPLE = 10
BEYOND = 1e9
FLATTERY = "A value set that was fitted to these same answers flatters the agreement."
PAPER = "McClure"
Sources = dict[str, Comparisons]


def _quadratic_logit(x: np.ndarray, successes: np.ndarray, trials: np.ndarray, at: np.ndarray) -> np.ndarray:
    if not successes.any():
        return np.zeros(len(at))
    with warnings.catch_warnings(
        action="ignore"
    ):  # separation only makes the curve a step, which is then right
        fitted = GLM(np.column_stack([successes, trials - successes]), np.vander(x, 3), Binomial()).fit()
        return fitted.predict(np.vander(at, 3))


def _chances(rows: Comparisons) -> np.ndarray:
    """The chance of each outcome by the difference: a logit each, scaled to sum to 1."""
    seen, place = np.unique(rows.difference, return_inverse=True)
    chances = np.array(
        [
            _quadratic_logit(seen, np.bincount(place, rows.outcome == o), np.bincount(place), DIFFERENCES)
            for o in OUTCOMES.values()
        ]
    )
    return chances / chances.sum(axis=0)


def _chance_table(by_source: dict[str, np.ndarray], follows: str) -> pd.DataFrame:
    return pd.concat(
        pd.DataFrame({"source": source, "difference": DIFFERENCES, **dict(zip(OUTCOMES, own, strict=True))})
        for source, own in by_source.items()
    ).assign(follows=follows)


def _majorities(rows: Comparisons, source: str) -> tuple[pd.DataFrame, float]:
    """Of the people with untied comparisons within each reach, the share who mostly agree; and where it is half."""
    counts, agrees = rows.majorities()
    table = pd.DataFrame(
        {"people": counts.sum(axis=0), "mostly_agree": agrees.sum(axis=0), "reach": REACHES, "source": source}
    )
    table = table[table["people"] >= FEWEST_PEOPLE].assign(
        share=lambda own: own["mostly_agree"] / own["people"]
    )
    if len(table) < 4:
        return table.assign(fitted=np.nan), np.nan
    reach, fine = table["reach"].to_numpy(), np.linspace(table["reach"].min(), table["reach"].max(), 2000)
    fitted = _quadratic_logit(reach, table["mostly_agree"].to_numpy(), table["people"].to_numpy(), fine)
    return table.assign(fitted=np.interp(reach, fine, fitted)), _crossing(fine, fitted - 0.5)


def _crossing(reach: np.ndarray, excess: np.ndarray) -> float:
    """Where the excess over a half first rises through 0. −∞ if it starts above, and ∞ if it stays below."""
    for at in np.flatnonzero((excess[:-1] < 0) & (excess[1:] >= 0))[:1]:
        return float(np.interp(0, excess[at : at + 2], reach[at : at + 2]))
    return -np.inf if excess[0] >= 0 else np.inf


def _thresholds(sources: Sources, whole: Sources, curves: models.Curves) -> pd.DataFrame:
    found = []
    untied = [("ctto", "_without_ties", sources["ctto"].untied)] if "ctto" in sources else []
    for source, how, rows in [(source, "", rows) for source, rows in as_analysed(sources).items()] + untied:
        for name, sign in (("better", 1), ("worse", -1)):
            cuts = roc_cuts(sign * rows.difference, rows.outcome == sign)
            for cut in cuts[cuts["criterion"] == "youden"].drop(columns="criterion").to_dict("records"):
                found.append(
                    {"source": source, "method": f"roc_{name}{how}"}
                    | cut
                    | {"threshold": sign * cut["threshold"], "follows": PAPER}
                )
    fine = np.linspace(0, REACHES[-1], 2001)
    for source, rows in with_both(whole).items():
        curve = curves.get((source, "mostly_agree"))
        halves = [
            ("half_mostly_agree", _majorities(rows, source)[1], OURS),
            (
                "half_mostly_agree_random_intercept",
                _crossing(fine, curve.logit(fine)) if curve else np.nan,
                PAPER,
            ),
        ]
        found += [
            {"source": source, "method": m, "threshold": half, "follows": whose} for m, half, whose in halves
        ]
    return pd.DataFrame(found).set_index(["source", "method"])


def _slopes(sources: Sources, curves: models.Curves) -> pd.Series:
    at = np.unique(sources["dce"].both_ways.difference) if len(sources) > 1 else None
    return pd.Series({} if at is None else models.slopes_on_choices(curves, at), dtype=float).rename_axis(
        "source"
    )


def _intervals(draws: list[pd.Series], index: pd.Index) -> pd.DataFrame:
    """By percentiles. A draw whose threshold is below the range counts as 0, and one above it leaves that end open."""
    table = pd.DataFrame([draw.reindex(index) for draw in draws], columns=index, dtype=float)
    table = table.replace({-np.inf: 0, np.inf: BEYOND})
    ends = pd.DataFrame(
        {
            "low": table.quantile(0.025, interpolation="lower"),
            "high": table.quantile(0.975, interpolation="higher"),
        }
    )
    return ends.mask(ends == BEYOND).assign(draws=table.count())


def valuation_threshold(
    dataset: Dataset, value_set: ValueSet, draws: int = 0, seed: int = 1, progress: Progress = unwatched
) -> Outcome:
    """Set each comparison that a person made against the value set's difference for the same two states.

    The thresholds are Youden's cut on the ROC curve, and the difference up to which half of the people mostly agree.
    Chances are logits that are quadratic in the difference: ours pool everyone, and McClure's have a random intercept.
    The bootstrap resamples people, and then each one's comparisons, except for the majorities.
    """
    if value_set.instrument.levels != dataset.protocol.instrument.levels or not value_set.is_utility:
        raise InputError(f"{value_set.name} is not a set of utilities for the study's instrument.")
    made = comparisons(dataset, value_set)
    counts = {source: len(rows.person) for source, rows in as_analysed(made).items()}
    sources = {source: rows for source, rows in made.items() if counts[source] >= FEWEST_COMPARISONS}
    if not sources:
        raise InputError(
            f"There is too little data: {sum(counts.values())} comparisons, and {FEWEST_COMPARISONS} of one kind "
            "are needed."
        )
    curves, rng = models.fit_curves(sources, sources), np.random.default_rng(seed)
    thresholds, slopes = _thresholds(sources, sources, curves), _slopes(sources, curves)
    people = np.unique(np.concatenate([rows.person for rows in sources.values()]))
    drawn_thresholds, drawn_slopes = [], []
    for done in range(draws):
        progress(done / draws, "Resampling people")
        chosen = rng.choice(people, len(people))
        resampled = {source: rows.resampled(chosen, rng) for source, rows in sources.items()}
        # Resampling a person's rows would break their ties, and so make majorities commoner than they are.
        whole = {source: rows.resampled(chosen) for source, rows in sources.items()}
        refitted = models.fit_curves(resampled, whole, near=curves)
        drawn_thresholds.append(_thresholds(resampled, whole, refitted)["threshold"])
        drawn_slopes.append(_slopes(resampled, refitted))
    intervals = _intervals(drawn_thresholds, thresholds.index)
    is_found = np.isfinite(thresholds["threshold"])
    agreement = pd.concat(
        (own := _majorities(rows, source)[0]).assign(
            random_intercept=curve.averaged(own["reach"].to_numpy()) if curve else np.nan
        )
        for source, rows in with_both(sources).items()
        for curve in [curves.get((source, "mostly_agree"))]
    )
    modelled = [*sources, models.WITHOUT_TIES] if "ctto" in sources else list(sources)
    tables = {
        "threshold": thresholds.assign(threshold=thresholds["threshold"][is_found])
        .join(intervals[is_found])
        .reset_index(),
        "ctto-against-choices": slopes.to_frame("slope")
        .join(_intervals(drawn_slopes, slopes.index))
        .assign(follows=PAPER)
        .reset_index(),
        "random-intercept-models": models.curve_table(curves),
        "chances": _chance_table(
            {source: _chances(rows) for source, rows in as_analysed(sources).items()}, OURS
        ),
        "random-intercept-chances": _chance_table(
            {source: models.chances(curves, source, DIFFERENCES) for source in modelled}, PAPER
        ),
        "agreement": agreement,
    }
    notes = [FLATTERY, *notes_on_use(value_set)] + [
        f"For {source}, in {'our' if method == 'half_mostly_agree' else 'McClure’s'} model, "
        + (
            "most people mostly agree even at the smallest differences, so there is no threshold."
            if found < 0
            else f"the share who mostly agree does not rise through one half below {REACHES[-1]}."
        )
        for (source, method), found in thresholds["threshold"][~is_found].items()
    ]
    if dataset.is_simulated:
        notes.append("The study's data is simulated.")
    return Outcome({name: table for name, table in tables.items() if len(table)}, notes)
