"""Which rows cleaned data leaves out, why, and how many at each step."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fieldwork.dataset.cleaning_rules import RULE_NAMES
from fieldwork.dataset.conduct import FEWEST_CHOICES_FOR_A_PATTERN
from fieldwork.dataset.frames import Dataset, level_sums
from fieldwork.protocol.schema import Protocol
from groundwork.arrays import TOLERANCE
from groundwork.errors import InputError, quoted
from groundwork.phrases import comma_separated

STEP_NAMES = {
    "started": "Interviews started",
    "training": "Training interviews",
    "not_complete": "Not complete",
    "held_apart": "Held apart: another method",
    "excluded": "Excluded by a manager",
    "not_main_task": "Example and practice tasks",
    "feedback_flagged": "Marked in feedback",
    **RULE_NAMES,
}


@dataclass(frozen=True)
class Cleaning:
    """`reasons` holds, for each table, the step that removes each row; empty for a row that stays."""

    raw: Dataset
    rules: list[str]
    reasons: dict[str, np.ndarray]
    flow: pd.DataFrame

    def cleaned(self) -> Dataset:
        return replace(
            self.raw, **{name: getattr(self.raw, name)[why == ""] for name, why in self.reasons.items()}
        )

    def for_models(self) -> Dataset:
        """With the examples too. They are not fitted, but they say whether lead time was shown."""
        return replace(
            self.cleaned(), ctto=self.raw.ctto[np.isin(self.reasons["ctto"], ["", "not_main_task"])]
        )


def in_running_order(rules: Iterable[str]) -> list[str]:
    rules = comma_separated(rules) if isinstance(rules, str) else list(rules)
    rules = [rule for rule in rules if rule != "none"]
    if unknown := [rule for rule in rules if rule not in RULE_NAMES]:
        raise InputError(
            f"There is no cleaning rule {quoted(unknown[0])}. The rules are: {', '.join(RULE_NAMES)}."
        )
    return [rule for rule in RULE_NAMES if rule in rules]


def clean(dataset: Dataset, rules: Iterable[str] | None = None) -> Cleaning:
    """With no `rules`, those of the study's protocol."""
    rules = in_running_order(dataset.protocol.cleaning.rules if rules is None else rules)
    people = dataset.interviews
    person = {name: dataset.person_of(getattr(dataset, name)) for name in ("ctto", "dce", "ranking")}
    person["interviews"] = np.arange(len(people))
    reasons = {name: np.full(len(rows), "", dtype=object) for name, rows in person.items()}
    kept = {name: np.ones(len(rows), dtype=bool) for name, rows in person.items()}
    is_main = (dataset.ctto["role"] == "main").to_numpy()
    flow: list[dict[str, object]] = []

    def remove(step: str, rows: dict[str, np.ndarray]) -> None:
        now = {name: kept[name] & rows.get(name, False) for name in kept}
        for name, removed in now.items():
            reasons[name][removed] = step
            kept[name] &= ~removed
        counted = {"ctto": is_main, "dce": True}
        affected = np.concatenate(
            [person[name][removed & counted.get(name, True)] for name, removed in now.items()]
        )
        row: dict[str, object] = {
            "step": step,
            "description": STEP_NAMES[step],
            "people_affected": _people_among(affected),
        }
        row["interviews_left"] = int(kept["interviews"].sum())
        for name, counts in counted.items():
            left = kept[name] & counts
            row[f"{name}_removed"] = int((now[name] & counts).sum())
            row[f"{name}_left"] = int(left.sum())
            row[f"{name}_people_left"] = _people_among(person[name][left])
        flow.append(row)

    remove("started", {})
    whole_interviews = {
        "training": people["training"],
        "not_complete": people["status"] != "complete",
        **({"held_apart": apart} if (apart := dataset.is_held_apart).any() else {}),
        "excluded": people["excluded_reason"] != "",
    }
    for step, found in whole_interviews.items():
        remove(step, {name: found.to_numpy(dtype=bool)[rows] for name, rows in person.items()})
    reasons["ctto"][kept["ctto"] & ~is_main] = "not_main_task"
    kept["ctto"] &= is_main
    remove(
        "feedback_flagged",
        {"ctto": dataset.ctto["feedback_flagged"].fillna(value=False).to_numpy(dtype=bool)},
    )
    for rule in rules:
        table = "dce" if rule == "one_sided_choices" else "ctto"
        rows = getattr(dataset, table).set_axis(person[table])[kept[table]]
        breaks = _breaks(rule, rows, dataset.protocol)
        remove(rule, {table: np.isin(person[table], breaks.index[breaks])})
    return Cleaning(dataset, rules, reasons, pd.DataFrame(flow))


def _people_among(person: np.ndarray) -> int:
    return int(np.count_nonzero(np.bincount(person)))


def _breaks(rule: str, rows: pd.DataFrame, protocol: Protocol) -> pd.Series:
    """For each person, whether their remaining rows break the rule. The rows are indexed by person."""
    if rule == "one_sided_choices":
        sides = rows["choice"].groupby(level=0)
        return (sides.size() >= FEWEST_CHOICES_FOR_A_PATTERN) & (sides.nunique() == 1)
    values = rows["value"].groupby(level=0)
    if rule == "positive_slope":
        # In whole numbers, so that a flat line's slope is exactly 0.
        x, y = level_sums(rows["state"]), (rows["value"] * 1e6).round()
        sums = pd.DataFrame({"x": x, "y": y, "xy": x * y}).groupby(level=0).sum()
        return values.size() * sums["xy"] > sums["x"] * sums["y"]
    if rule == "worst_at_one":
        return rows["value"][rows["state"] == protocol.instrument.worst].groupby(level=0).max() == 1
    lowest, highest, several = values.min(), values.max(), values.size() > 1
    scale = 1 - min(procedure.lowest_value for procedure in protocol.procedures)
    by_range = {
        "all_zero": (lowest == 0) & (highest == 0),
        "one_value": several & (lowest == highest),
        "one_value_except_non_traders": several & (lowest == highest) & (lowest != 1),
        "narrow_range": several & (highest - lowest < scale / 10 - TOLERANCE),
    }
    return by_range[rule]
