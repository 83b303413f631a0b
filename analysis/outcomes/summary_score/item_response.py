"""Derive a 0–100 summary score from patients' own answers, by item response theory (Janssen, Finch and Bonsel).

A graded response model gives each person a severity. The severities are regressed on the levels that people answered,
and the coefficients are scaled so that the worst levels sum to 100. These are the levels' *decrements*, and a state's
score is 100 less its own. A simpler model is always fitted too, to test whether the fuller one is needed.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from analysis.outcomes.outcome import Outcome
from analysis.outcomes.summary_score.graded_response import Fitted, GradedResponse
from analysis.outcomes.summary_score.item_fit import fit_measures
from analysis.outcomes.summary_score.rating_scales import decrement_table
from analysis.value_sets.value_set import EXPERIMENTAL, summary_score
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import dummies
from groundwork.errors import InputError
from groundwork.messages import warning
from groundwork.progress import Progress, unwatched

FEWEST_PEOPLE = 100
HIGHEST_FACTOR_CORRELATION = 0.95  # factors that correlate more are hardly two


@dataclass(frozen=True)
class _NamedFit:
    name: str  # as the tables have it
    model: GradedResponse
    fitted: Fitted


def from_item_responses(levels: np.ndarray, instrument: Instrument) -> Outcome:
    """The score from one factor. `levels` has a row for each person and a column for each dimension."""
    _require_enough(levels, instrument)
    graded = _fit("graded", GradedResponse(levels))
    equal_slopes = _fit("equal_slopes", GradedResponse(levels, equal_slopes=True))
    return _outcome(graded, equal_slopes, instrument.codes, instrument)


def from_several_factors(
    answers: pd.DataFrame,
    factor_of: Mapping[str, str],
    instrument: Instrument,
    progress: Progress = unwatched,
) -> Outcome:
    """The score from two or three correlated factors. `factor_of` names each item's.

    `answers` has the instrument's dimensions and then any further items, in levels from 1 that rise with severity.
    """
    levels = answers.to_numpy()
    _require_enough(levels, instrument)
    factor_names = list(dict.fromkeys(factor_of.values()))
    factors = [factor_names.index(factor_of[item]) for item in answers]
    several = _fit("multidimensional", GradedResponse(levels, factors=factors), progress)
    one_factor = _fit("one_factor", GradedResponse(levels))
    outcome = _outcome(several, one_factor, list(answers), instrument)

    items = outcome.tables["items"]
    items["factor"] = items["dimension"].map(factor_of).where(items["model"] == several.name, "")
    outcome.tables["factors"] = _factor_table(several, factor_names)
    for first, second, correlation in outcome.tables["factors"].itertuples(index=False):
        if correlation > HIGHEST_FACTOR_CORRELATION:
            outcome.notes.append(
                warning(
                    "factors_correlate",
                    "{first} and {second} correlate at {correlation:.2f}, so they may be one factor.",
                    first=first,
                    second=second,
                    correlation=correlation,
                )
            )
    return outcome


def scaled_to_100(coefficients: list[np.ndarray]) -> list[np.ndarray]:
    """Each dimension's decrements from level 1, given its coefficients for levels 2 and up."""
    of_worst_state = sum(of_dimension[-1] for of_dimension in coefficients)
    return [np.append(0, of_dimension) * 100 / of_worst_state for of_dimension in coefficients]


def _require_enough(levels: np.ndarray, instrument: Instrument) -> None:
    if len(levels) < FEWEST_PEOPLE:
        raise InputError(
            f"There is too little data: {FEWEST_PEOPLE} complete profiles are needed, not {len(levels)}."
        )
    for column, dimension in enumerate(instrument.dimensions):
        unused = set(range(1, dimension.levels + 1)) - set(levels[:, column])
        if unused:
            raise InputError(f"Nobody has {dimension.code} at level {min(unused)}, so it cannot be placed.")


def _fit(name: str, model: GradedResponse, progress: Progress = unwatched) -> _NamedFit:
    return _NamedFit(name, model, model.fit(progress))


def _outcome(full: _NamedFit, simpler: _NamedFit, items: Sequence[str], instrument: Instrument) -> Outcome:
    """The full model gives the score. The tables show the simpler one beside it."""
    models = _model_table(full, simpler)
    decrements = {fit.name: _decrements(fit, instrument) for fit in (full, simpler)}
    score = summary_score("irt", instrument, [by_level.tolist() for by_level in decrements[full.name]])
    tables = {
        "decrements": decrement_table(instrument, decrements),
        "items": pd.DataFrame(_item_rows(full, items) + _item_rows(simpler, items)),
        "models": models,
        "values": score.table,
    }
    return Outcome(tables, [EXPERIMENTAL])


def _decrements(fit: _NamedFit, instrument: Instrument) -> list[np.ndarray]:
    """Regress each factor's severities on all the dummies. A dimension takes the coefficients of its own factor."""
    model = fit.model
    design = np.column_stack([dummies(model.patterns, instrument), np.ones(len(model.patterns))])
    if np.linalg.matrix_rank(design) < design.shape[1]:
        raise InputError("Some levels only ever occur together, so their decrements cannot be told apart.")
    # Weighted least squares, in which a pattern counts once for each person who gave it.
    root_weights = np.sqrt(model.counts)[:, None]
    coefficients = np.linalg.lstsq(design * root_weights, fit.fitted.severities * root_weights)[0]

    by_dimension = []
    start = 0
    for dimension, level_count in enumerate(instrument.levels):
        end = start + level_count - 1  # level 1 has no dummy
        by_dimension.append(coefficients[start:end, model.factors[dimension]])
        start = end
    return scaled_to_100(by_dimension)


def _model_table(full: _NamedFit, simpler: _NamedFit) -> pd.DataFrame:
    """Each model's measures of fit, and the likelihood-ratio test of the simpler against the full."""
    statistic = max(2 * (full.fitted.loglik - simpler.fitted.loglik), 0)
    df = len(full.fitted.parameters) - len(simpler.fitted.parameters)
    test = {f"p_against_{full.name}": chdtrc(df, statistic)}
    return pd.DataFrame([_model_row(full), _model_row(simpler) | test])


def _model_row(fit: _NamedFit) -> dict[str, object]:
    loglik = fit.fitted.loglik
    parameter_count = len(fit.fitted.parameters)
    return {
        "model": fit.name,
        "loglik": loglik,
        "parameters": parameter_count,
        "aic": 2 * (parameter_count - loglik),
        "bic": np.log(fit.model.people) * parameter_count - 2 * loglik,
        **fit_measures(fit.model, fit.fitted.parameters),
    }


def _item_rows(fit: _NamedFit, items: Sequence[str]) -> list[dict[str, object]]:
    rows = []
    for item, curve in zip(items, fit.model.items(fit.fitted.parameters), strict=True):
        row: dict[str, object] = {"model": fit.name, "dimension": item, "slope": curve.slope}
        # A level's threshold is the severity at which half of people answer that level or a higher one.
        for level, cut in enumerate(curve.cuts, start=2):
            row[f"threshold_{level}"] = cut / curve.slope
        rows.append(row)
    return rows


def _factor_table(fit: _NamedFit, factor_names: list[str]) -> pd.DataFrame:
    correlations = fit.model.correlations(fit.fitted.parameters)
    rows = [
        (factor_names[first], factor_names[second], correlations[first, second])
        for first, second in combinations(range(len(factor_names)), 2)
    ]
    return pd.DataFrame(rows, columns=["factor", "with", "correlation"])
