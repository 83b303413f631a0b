"""Which rows cleaned data leaves out, why, and how many at each step.

Whole interviews go first. The steps after that are those that each table of answers declares.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fieldwork.dataset.cleaning_rules import RULE_NAMES
from fieldwork.dataset.frames import Dataset
from fieldwork.dataset.schema import DCE, INTERVIEWS, RESPONSES, STANDING_ALONE
from fieldwork.protocol.attention import DOMINANCE
from fieldwork.protocol.cleaning import PersonRule
from fieldwork.protocol.schema import Protocol
from fieldwork.protocol.tables import AnswerTable
from groundwork.errors import InputError, quoted
from groundwork.phrases import comma_separated

KEPT = ""
NOT_MAIN_TASK = "not_main_task"
STEP_NAMES = {
    "started": "Interviews started",
    "training": "Training interviews",
    "pilot": "Pilot interviews",
    "not_complete": "Not complete",
    "held_apart": "Held apart: another method",
    "excluded": "Excluded by a manager",
    NOT_MAIN_TASK: "Examples, practice tasks and dominance checks",
    **{rule.name: rule.description for table in RESPONSES for rule in table.cleaning.always},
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
        cleaned = self._rows_with([KEPT])
        if (self.raw.dce["role"] == DOMINANCE).any():
            return replace(cleaned, protocol=_without_rules_that_need_the_checks(cleaned.protocol))
        return cleaned

    def for_models(self) -> Dataset:
        """With the examples, practice and checks too. None is fitted, but examples say whether lead time was shown."""
        return self._rows_with([KEPT, NOT_MAIN_TASK])

    def _rows_with(self, reasons: list[str]) -> Dataset:
        return self.raw.with_tables(
            {name: self.raw.table(name)[np.isin(why, reasons)] for name, why in self.reasons.items()}
        )


def _without_rules_that_need_the_checks(protocol: Protocol) -> Protocol:
    """Cleaned data has lost the checks and their seconds. Judged again, honest people would pass for speeders."""
    need_the_checks = [rule.name for rule in DCE.cleaning.optional if rule.judges_every_task]
    rules = tuple(rule for rule in protocol.cleaning.rules if rule not in need_the_checks)
    return protocol.model_copy(update={"cleaning": protocol.cleaning.model_copy(update={"rules": rules})})


def has_lost_its_checks(dataset: Dataset) -> bool:
    """Whether Evenpoint's own pages asked dominance checks that are not in the data, as in a cleaned export."""
    people = dataset.interviews
    if "pages_release" not in people or (dataset.dce["role"] == DOMINANCE).any():
        return False
    protocol = dataset.protocol
    arms = [name for name in protocol.arms_with_choices if protocol.procedure(name).dominance_checks]
    were_asked = people["arm"].isin(arms) & (people["pages_release"] != "") & (people["status"] == "complete")
    were_asked &= ~(
        people["training"] | dataset.is_of_the_pilot | dataset.is_held_apart
    )  # maybe by another method
    return bool(were_asked.to_numpy()[dataset.person_of(dataset.dce)].any())


def in_running_order(rules: Iterable[str]) -> list[str]:
    if isinstance(rules, str):
        rules = comma_separated(rules)
    wanted = [rule for rule in rules if rule != "none"]
    for rule in wanted:
        if rule not in RULE_NAMES:
            raise InputError(
                f"There is no cleaning rule {quoted(rule)}. The rules are: {', '.join(RULE_NAMES)}."
            )
    return [rule for rule in RULE_NAMES if rule in wanted]


def clean(dataset: Dataset, rules: Iterable[str] | None = None) -> Cleaning:
    """With no `rules`, those of the study's protocol."""
    rules = in_running_order(dataset.protocol.cleaning.rules if rules is None else rules)
    cleaner = _Cleaner(dataset)
    cleaner.remove("started", {})
    for step, interviews in _whole_interview_steps(dataset).items():
        cleaner.remove_interviews(step, interviews)
    cleaner.remove_warm_ups()
    for table in RESPONSES:
        for row_rule in table.cleaning.always:
            rows = row_rule.removes(dataset.table(table.name))
            cleaner.remove(row_rule.name, {table.name: rows.to_numpy(dtype=bool)})
    for table in RESPONSES:
        for person_rule in table.cleaning.optional:
            if person_rule.name in rules:
                cleaner.remove_people_who_break(person_rule, table)
    reasons = {name: rows.reasons for name, rows in cleaner.tables.items()}
    return Cleaning(dataset, rules, reasons, pd.DataFrame(cleaner.flow))


def _whole_interview_steps(dataset: Dataset) -> dict[str, pd.Series]:
    people = dataset.interviews
    steps = {
        "training": people["training"],
        "pilot": dataset.is_left_out_as_pilot,
        "not_complete": people["status"] != "complete",
        "held_apart": dataset.is_held_apart,
        "excluded": people["excluded_reason"] != "",
    }
    for step in ("pilot", "held_apart"):  # many studies have none, and their flow does not speak of them
        if not steps[step].any():
            del steps[step]
    return steps


class _Rows:
    """One table while it is cleaned. Each array has an entry for each row."""

    def __init__(self, person: np.ndarray) -> None:
        self.person = person  # the place of the row's interview
        self.is_main = np.ones(len(person), dtype=bool)
        self.is_kept = np.ones(len(person), dtype=bool)
        self.reasons = np.full(len(person), KEPT, dtype=object)

    def remove(self, step: str, rows: np.ndarray | bool) -> np.ndarray:
        """Returns the main tasks that go at this step. A row keeps the first reason that it gets."""
        going = self.is_kept & rows
        self.reasons[going] = step
        self.is_kept &= ~going
        return going & self.is_main


class _Cleaner:
    """Removes rows step by step, and writes a row of the flow for each step. The flow counts main tasks alone."""

    def __init__(self, dataset: Dataset) -> None:
        self._dataset = dataset
        self.flow: list[dict[str, object]] = []
        self.tables = {INTERVIEWS.name: _Rows(np.arange(len(dataset.interviews)))}
        for table in RESPONSES:
            frame = dataset.table(table.name)
            rows = _Rows(dataset.person_of(frame))
            if table.cleaning.is_warm_up:
                rows.is_main = ~table.cleaning.is_warm_up(frame).to_numpy(dtype=bool)
            self.tables[table.name] = rows

    def remove_interviews(self, step: str, interviews: pd.Series) -> None:
        goes = interviews.to_numpy(dtype=bool)
        self.remove(step, {name: goes[rows.person] for name, rows in self.tables.items()})

    def remove_warm_ups(self) -> None:
        for rows in self.tables.values():
            rows.remove(NOT_MAIN_TASK, ~rows.is_main)

    def remove_people_who_break(self, rule: PersonRule, table: AnswerTable) -> None:
        rows = self.tables[table.name]
        by_person = self._dataset.table(table.name).set_axis(rows.person)
        if rule.judges_every_task:
            arms = self._dataset.interviews["arm"].to_numpy()[rows.person]
            judged = by_person.assign(arm=arms)[np.isin(rows.person, rows.person[rows.is_kept])]
        else:
            judged = by_person[rows.is_kept]
        is_broken = rule.is_broken(judged, self._dataset.protocol)
        self.remove(rule.name, {table.name: np.isin(rows.person, is_broken.index[is_broken])})

    def remove(self, step: str, going: Mapping[str, np.ndarray]) -> None:
        removed = {name: rows.remove(step, going.get(name, False)) for name, rows in self.tables.items()}
        affected = np.concatenate([rows.person[removed[name]] for name, rows in self.tables.items()])
        counts: dict[str, object] = {
            "step": step,
            "description": STEP_NAMES[step],
            "people_affected": _people_among(affected),
            "interviews_left": int(self.tables[INTERVIEWS.name].is_kept.sum()),
        }
        for name in STANDING_ALONE:
            rows = self.tables[name]
            left = rows.is_kept & rows.is_main
            counts[f"{name}_removed"] = int(removed[name].sum())
            counts[f"{name}_left"] = int(left.sum())
            counts[f"{name}_people_left"] = _people_among(rows.person[left])
        self.flow.append(counts)


def _people_among(person: np.ndarray) -> int:
    return int(np.count_nonzero(np.bincount(person)))
