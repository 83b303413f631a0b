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
from groundwork.messages import Message, note
from groundwork.progress import Progress, unwatched

DIFFERENCES = np.linspace(-0.5, 0.5, 101).round(2)
FEWEST_COMPARISONS = 100
FEWEST_PEOPLE = 10
BEYOND = 1e9  # stands in for infinity, of which pandas takes no percentile
FEWEST_REACHES = 4  # a quadratic goes through any three points
FLATTERY = note("flattery", "A value set that was fitted to these same answers flatters the agreement.")
PAPER = "McClure"
Sources = dict[str, Comparisons]


def _quadratic_logit(x: np.ndarray, successes: np.ndarray, trials: np.ndarray, at: np.ndarray) -> np.ndarray:
    if not successes.any():
        return np.zeros(len(at))
    # Separation only makes the curve a step, which is then right.
    with warnings.catch_warnings(action="ignore"):
        fitted = GLM(np.column_stack([successes, trials - successes]), np.vander(x, 3), Binomial()).fit()
        return fitted.predict(np.vander(at, 3))


def _chances(rows: Comparisons) -> np.ndarray:
    """The chance of each outcome by the difference: a logit each, scaled to sum to 1."""
    differences, of_row = np.unique(rows.difference, return_inverse=True)
    trials = np.bincount(of_row)
    curves = []
    for outcome in OUTCOMES.values():
        successes = np.bincount(of_row, rows.outcome == outcome)
        curves.append(_quadratic_logit(differences, successes, trials, DIFFERENCES))
    chances = np.array(curves)
    return chances / chances.sum(axis=0)


def _chance_table(by_source: dict[str, np.ndarray], follows: str) -> pd.DataFrame:
    tables = []
    for source, chances in by_source.items():
        by_outcome = dict(zip(OUTCOMES, chances, strict=True))
        tables.append(pd.DataFrame({"source": source, "difference": DIFFERENCES, **by_outcome}))
    return pd.concat(tables).assign(follows=follows)


def _majorities(rows: Comparisons, source: str) -> tuple[pd.DataFrame, float]:
    """Of the people with untied comparisons within each reach, the share who mostly agree; and where it is half."""
    counts, agrees = rows.majorities()
    table = pd.DataFrame(
        {"people": counts.sum(axis=0), "mostly_agree": agrees.sum(axis=0), "reach": REACHES, "source": source}
    )
    table = table[table["people"] >= FEWEST_PEOPLE]
    table = table.assign(share=table["mostly_agree"] / table["people"])
    if len(table) < FEWEST_REACHES:
        return table.assign(fitted=np.nan), np.nan
    reach = table["reach"].to_numpy()
    fine = np.linspace(reach.min(), reach.max(), 2000)
    fitted = _quadratic_logit(reach, table["mostly_agree"].to_numpy(), table["people"].to_numpy(), fine)
    return table.assign(fitted=np.interp(reach, fine, fitted)), _crossing(fine, fitted - 0.5)


def _crossing(reach: np.ndarray, excess: np.ndarray) -> float:
    """Where the excess over a half first rises through 0. −∞ if it starts above, and ∞ if it stays below."""
    rises = np.flatnonzero((excess[:-1] < 0) & (excess[1:] >= 0))
    if len(rises):
        around = slice(rises[0], rises[0] + 2)
        return float(np.interp(0, excess[around], reach[around]))
    return -np.inf if excess[0] >= 0 else np.inf


def _youden_cuts(source: str, rows: Comparisons, suffix: str = "") -> list[dict[str, object]]:
    found = []
    for name, sign in (("better", 1), ("worse", -1)):
        cuts = roc_cuts(sign * rows.difference, rows.outcome == sign)
        for cut in cuts[cuts["criterion"] == "youden"].drop(columns="criterion").to_dict("records"):
            cut["threshold"] *= sign
            found.append({"source": source, "method": f"roc_{name}{suffix}", **cut, "follows": PAPER})
    return found


def _thresholds(sources: Sources, whole: Sources, curves: models.Curves) -> pd.DataFrame:
    """`whole` has each person's comparisons as they made them, which the majorities need."""
    found = []
    for source, rows in as_analysed(sources).items():
        found += _youden_cuts(source, rows)
    if "ctto" in sources:
        found += _youden_cuts("ctto", sources["ctto"].untied, "_without_ties")
    fine = np.linspace(0, REACHES[-1], 2001)
    for source, rows in with_both(whole).items():
        _, pooled = _majorities(rows, source)
        found.append({"source": source, "method": "half_mostly_agree", "threshold": pooled, "follows": OURS})
        curve = curves.get((source, "mostly_agree"))
        found.append(
            {
                "source": source,
                "method": "half_mostly_agree_random_intercept",
                "threshold": _crossing(fine, curve.logit(fine)) if curve else np.nan,
                "follows": PAPER,
            }
        )
    return pd.DataFrame(found).set_index(["source", "method"])


def _slopes(sources: Sources, curves: models.Curves) -> pd.Series:
    """Of the trade-offs' chances against the choices'. There are none unless the study has both."""
    slopes = {}
    if len(sources) > 1:
        slopes = models.slopes_on_choices(curves, np.unique(sources["dce"].both_ways.difference))
    return pd.Series(slopes, dtype=float).rename_axis("source")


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
    curves = models.fit_curves(sources, sources)
    thresholds = _thresholds(sources, sources, curves)
    slopes = _slopes(sources, curves)
    drawn_thresholds, drawn_slopes = _bootstrap(sources, curves, draws, seed, progress)
    is_found = np.isfinite(thresholds["threshold"])
    found = thresholds.assign(threshold=thresholds["threshold"][is_found])
    found = found.join(_intervals(drawn_thresholds, thresholds.index)[is_found])
    against_choices = slopes.to_frame("slope").join(_intervals(drawn_slopes, slopes.index))

    pooled_chances = {source: _chances(rows) for source, rows in as_analysed(sources).items()}
    modelled = list(sources)
    if "ctto" in sources:
        modelled.append(models.WITHOUT_TIES)
    modelled_chances = {source: models.chances(curves, source, DIFFERENCES) for source in modelled}
    tables = {
        "threshold": found.reset_index(),
        "ctto-against-choices": against_choices.assign(follows=PAPER).reset_index(),
        "random-intercept-models": models.curve_table(curves),
        "chances": _chance_table(pooled_chances, OURS),
        "random-intercept-chances": _chance_table(modelled_chances, PAPER),
        "agreement": _agreement(sources, curves),
    }

    notes = [FLATTERY, *notes_on_use(value_set)]
    for (source, method), threshold in thresholds["threshold"][~is_found].items():
        notes.append(_why_no_threshold(source, method, threshold))
    if dataset.is_simulated:
        notes.append(note("simulated_study", "The study's data is simulated."))
    return Outcome({name: table for name, table in tables.items() if len(table)}, notes)


def _bootstrap(
    sources: Sources, curves: models.Curves, draws: int, seed: int, progress: Progress
) -> tuple[list[pd.Series], list[pd.Series]]:
    """The thresholds and the slopes in each draw."""
    rng = np.random.default_rng(seed)
    people = np.unique(np.concatenate([rows.person for rows in sources.values()]))
    thresholds = []
    slopes = []
    for done in range(draws):
        progress(done / draws, "Resampling people")
        chosen = rng.choice(people, len(people))
        resampled = {source: rows.resampled(chosen, rng) for source, rows in sources.items()}
        # Resampling a person's rows would break their ties, and so make majorities commoner than they are.
        whole = {source: rows.resampled(chosen) for source, rows in sources.items()}
        refitted = models.fit_curves(resampled, whole, near=curves)
        thresholds.append(_thresholds(resampled, whole, refitted)["threshold"])
        slopes.append(_slopes(resampled, refitted))
    return thresholds, slopes


def _agreement(sources: Sources, curves: models.Curves) -> pd.DataFrame:
    tables = []
    for source, rows in with_both(sources).items():
        table, _ = _majorities(rows, source)
        curve = curves.get((source, "mostly_agree"))
        modelled = curve.averaged(table["reach"].to_numpy()) if curve else np.nan
        tables.append(table.assign(random_intercept=modelled))
    return pd.concat(tables)


def _why_no_threshold(source: str, method: str, crossing: float) -> Message:
    whose = "our" if method == "half_mostly_agree" else "McClure’s"
    if crossing < 0:
        return note(
            "agree_throughout",
            "For {source}, in {whose} model, most people mostly agree even at the smallest differences, "
            "so there is no threshold.",
            source=source,
            whose=whose,
        )
    return note(
        "half_never_agree",
        "For {source}, in {whose} model, the share who mostly agree does not rise through one half below {reach}.",
        source=source,
        whose=whose,
        reach=REACHES[-1],
    )
