"""How a value set moves under other cleaning, and without the interviews that QC flagged. No Django."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.cleaning import clean
from analysis.estimation.fitting import fit_model
from analysis.estimation.result import Fit
from fieldwork.dataset.cleaning_rules import RULE_NAMES
from fieldwork.dataset.frames import Dataset
from fieldwork.protocol.states import typical_states
from groundwork.errors import InputError
from groundwork.progress import Progress, within
from qc.figures.interviews import flag_interviews


def _variants(dataset: Dataset, fitted: Dataset, rules: list[str]) -> Iterator[tuple[str, str, Dataset]]:
    yield "as_fitted", "As fitted", fitted
    yield "no_rules", "Basic cleaning, with no optional rule", clean(dataset, []).for_models()
    for rule, name in RULE_NAMES.items():
        change = "without" if rule in rules else "with"
        yield (
            f"{change}_{rule}",
            f"{change.title()} the rule: {name}",
            clean(dataset, {*rules} ^ {rule}).for_models(),
        )
    yield "all_rules", "Every rule", clean(dataset, RULE_NAMES).for_models()
    people = dataset.interviews
    if (is_excluded := (people["excluded_reason"] != "") & ~dataset.is_held_apart).any():
        # Raking gives the excluded no weight.
        restored = people.assign(
            excluded_reason=people["excluded_reason"].mask(is_excluded, ""),
            weight=people["weight"].mask(is_excluded & people["weight"].isna(), people["weight"].mean()),
        )
        yield (
            "with_excluded",
            "With those a manager excluded",
            clean(replace(dataset, interviews=restored), rules).for_models(),
        )
    flags = flag_interviews(dataset.only(people["status"] == "complete"))
    flagged = flags["interview"][flags["flagged"].fillna(0) == 1]
    yield (
        "without_flagged",
        "Without flagged interviews",
        fitted.only(~fitted.interviews["interview"].isin(flagged)),
    )


def moves_under_cleaning(fit: Fit, dataset: Dataset, rules: list[str], progress: Progress) -> pd.DataFrame:
    """`dataset` is the study before cleaning, and `rules` are those under which `fit` was made."""
    model, instrument = replace(fit.model, bootstrap=0), dataset.protocol.instrument
    states = np.vstack([typical_states(instrument), instrument.levels])
    variants, first = list(_variants(dataset, fit.dataset, rules)), fit.predict(states)[0]
    fits, rows = {_rows_of(variants[0][2]): fit}, []
    for place, (variant, description, data) in enumerate(variants):
        own = within(progress, place / len(variants), (place + 1) / len(variants), description)
        own(0, "Fitting")
        row, key = {"variant": variant, "description": description}, _rows_of(data)
        try:
            other = fits[key] = fits.get(key) or fit_model(data, model, own)
        except InputError as error:
            rows.append(row | {"problem": str(error)})
            continue
        values = other.predict(states)[0]
        figures = {
            "people": other.people,
            "answers": other.answers_with_anchor,
            "worst_value": values[-1],
            "mean_change": (values - first)[:-1].mean(),
            "largest_change": np.abs(values - first).max(),
            "inconsistent_steps": int((other.steps["estimate"] < 0).sum()),
        }
        rows.append(row | figures | {"problem": ""})
    return pd.DataFrame(rows)


def _rows_of(data: Dataset) -> tuple[bytes, bytes]:
    """A rule that removes nobody needs no new fit."""
    return data.main_tasks.index.to_numpy().tobytes(), data.dce.index.to_numpy().tobytes()
