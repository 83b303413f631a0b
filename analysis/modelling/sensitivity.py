"""How a value set moves under other cleaning, and without the interviews that QC flagged. No Django."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.cleaning import clean
from analysis.estimation.fitting import fit_model
from analysis.estimation.result import Fit
from fieldwork.dataset.cleaning_rules import RULE_NAMES
from fieldwork.dataset.frames import Dataset
from fieldwork.dataset.schema import CTTO
from fieldwork.protocol.attention import DOMINANCE, FAILED_DOMINANCE, SPEEDER
from fieldwork.protocol.states import typical_states
from groundwork.errors import InputError
from groundwork.progress import Progress, within
from qc.figures.interviews import flag_interviews

# Made for people who answer alone. An interview has so few choices that honest people would break them.
RULES_FOR_ONLINE = (SPEEDER, "alternating_choices")


class _Variant(NamedTuple):
    name: str
    description: str
    data: Dataset


def _rules_to_vary(dataset: Dataset, in_use: list[str]) -> list[str]:
    """Those in use, and those that suit the study."""
    left_out: set[str] = set()
    if not dataset.is_self_completed.any():
        left_out.update(RULES_FOR_ONLINE)
    elif dataset.main_tasks.empty:
        left_out.update(rule.name for rule in CTTO.cleaning.optional)
    if not (dataset.dce["role"] == DOMINANCE).any():
        left_out.add(FAILED_DOMINANCE)
    return [rule for rule in RULE_NAMES if rule in in_use or rule not in left_out]


def _variants(dataset: Dataset, fitted: Dataset, rules: list[str]) -> Iterator[_Variant]:
    yield _Variant("as_fitted", "As fitted", fitted)
    yield _Variant("no_rules", "Basic cleaning, with no optional rule", clean(dataset, []).for_models())
    every_rule = _rules_to_vary(dataset, rules)
    for rule in every_rule:
        name = RULE_NAMES[rule]
        change = "without" if rule in rules else "with"
        other_rules = set(rules).symmetric_difference([rule])
        yield _Variant(
            f"{change}_{rule}", f"{change.title()} the rule: {name}", clean(dataset, other_rules).for_models()
        )
    yield _Variant("all_rules", "Every rule", clean(dataset, every_rule).for_models())

    people = dataset.interviews
    is_excluded = (people["excluded_reason"] != "") & ~dataset.is_held_apart
    if is_excluded.any():
        # Raking gives the excluded no weight.
        restored = people.assign(
            excluded_reason=people["excluded_reason"].mask(is_excluded, ""),
            weight=people["weight"].mask(is_excluded & people["weight"].isna(), people["weight"].mean()),
        )
        with_them = clean(replace(dataset, interviews=restored), rules).for_models()
        yield _Variant("with_excluded", "With those a manager excluded", with_them)

    if dataset.is_self_completed.all():  # the flags judge an interviewer's work
        return
    flags = flag_interviews(dataset.only(people["status"] == "complete"))
    flagged = flags["interview"][flags["flagged"].fillna(0) == 1]
    unflagged = fitted.only(~fitted.interviews["interview"].isin(flagged))
    yield _Variant("without_flagged", "Without flagged interviews", unflagged)


def moves_under_cleaning(fit: Fit, dataset: Dataset, rules: list[str], progress: Progress) -> pd.DataFrame:
    """`dataset` is the study before cleaning, and `rules` are those under which `fit` was made."""
    model = replace(fit.model, bootstrap=0)
    instrument = dataset.protocol.instrument
    states = np.vstack([typical_states(instrument), instrument.levels])  # the last is the worst state
    as_fitted, _ = fit.predict(states)
    variants = list(_variants(dataset, fit.dataset, rules))
    fits = {_rows_of(fit.dataset): fit}
    rows = []
    for position, variant in enumerate(variants):
        within_it = within(
            progress, position / len(variants), (position + 1) / len(variants), variant.description
        )
        within_it(0, "Fitting")
        row = {"variant": variant.name, "description": variant.description}
        key = _rows_of(variant.data)
        try:
            if key not in fits:
                fits[key] = fit_model(variant.data, model, within_it)
        except InputError as error:
            rows.append(row | {"problem": str(error)})
            continue
        other = fits[key]
        values, _ = other.predict(states)
        change = values - as_fitted
        figures = {
            "people": other.people,
            "answers": other.answers_with_anchor,
            "worst_value": values[-1],
            "mean_change": change[:-1].mean(),
            "largest_change": np.abs(change).max(),
            "inconsistent_steps": int((other.steps["estimate"] < 0).sum()),
        }
        rows.append(row | figures | {"problem": ""})
    return pd.DataFrame(rows)


def _rows_of(data: Dataset) -> tuple[bytes, bytes]:
    """A rule that removes nobody needs no new fit."""
    return data.main_tasks.index.to_numpy().tobytes(), data.main_choices.index.to_numpy().tobytes()
