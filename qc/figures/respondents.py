"""Whether respondents paid attention to their choices: each person, and what each cleaning rule would remove."""

from typing import Any

import pandas as pd

from fieldwork.dataset.frames import Dataset
from fieldwork.protocol import attention
from fieldwork.protocol.patterns import PATTERN_RULES, patterns_in
from fieldwork.protocol.schema import Protocol
from qc.figures.interviews import NO_INTERVIEWER

RULES = (*attention.RULES, *PATTERN_RULES)  # the cleaning rules for choices, in the order in which they run
# Beside each rule alone, these sets of rules are tried.
STUDYS_RULES = "studys_rules"
ALL_RULES = "all_rules"
_JUDGED = ["seconds", attention.SPEEDER, attention.FAILED_DOMINANCE, "wrong_checks"]
_DETAILS = ["arm", "online_outcome", "device_kind", "excluded_reason"]


def are_judged(dataset: Dataset) -> bool:
    """Whether pages and reports judge the respondents. Where an interviewer sat with each, that has to be asked for."""
    if dataset.dce.empty:
        return False
    if attention.is_judged_in(dataset.protocol) or (dataset.dce["role"] == attention.DOMINANCE).any():
        return True
    people = dataset.interviews
    unattended = people["interview"][people["interviewer"].isin(["", NO_INTERVIEWER])]
    return bool(unattended.isin(dataset.dce["interview"]).any())


def respondents_table(dataset: Dataset) -> pd.DataFrame:
    """A row for each person who made a choice, indexed by interview. A rule has 1, 0, or NaN for 'not assessed'."""
    people = dataset.interviews.assign(self_completed=dataset.is_self_completed).set_index("interview")
    choices = dataset.dce.set_index("interview")
    people = people[people.index.isin(choices.index)]
    limits = {arm: dataset.protocol.limits(arm) for arm in people["arm"].unique()}
    choices_by_person = attention.by_person(choices)
    rows = []
    for code, arm in people["arm"].items():
        theirs = choices_by_person[code]
        rows.append(
            (
                attention.choice_seconds(theirs),
                attention.is_speeder(theirs, limits[arm]),
                attention.fails_dominance(theirs, limits[arm]),
                attention.wrong_checks(theirs),
            )
        )
    table = pd.DataFrame(rows, index=people.index, columns=_JUDGED, dtype=float)
    patterns = patterns_in(choices)
    table.insert(0, "interview", people.index)
    table.insert(4, "dce_pattern", patterns.reindex(people.index, fill_value=""))
    for rule, breaking in PATTERN_RULES.items():
        table[rule] = patterns.isin(breaking).astype(float)
    return table.join(people[["self_completed", *_DETAILS]]).rename_axis(None)


def rule_sets(protocol: Protocol) -> dict[str, list[str]]:
    """Each rule alone, then the study's own together if that is something else, and then all together."""
    sets: dict[str, list[str]] = {rule: [rule] for rule in RULES}
    studys: list[str] = [rule for rule in RULES if rule in protocol.cleaning.rules]
    if 1 < len(studys) < len(RULES):
        sets[STUDYS_RULES] = studys
    sets[ALL_RULES] = list(RULES)
    return sets


def breaks_any(respondents: pd.DataFrame, rules: list[str]) -> pd.Series:
    return (respondents[rules] == 1).any(axis="columns")


def removals(respondents: pd.DataFrame, protocol: Protocol) -> pd.DataFrame:
    """A row for each of `rule_sets`. `only_this` counts those whom none of the other rules would remove."""
    rows = []
    for name, rules in rule_sets(protocol).items():
        is_removed = breaks_any(respondents, rules)
        others = [rule for rule in RULES if rule not in rules]
        row: dict[str, Any] = {
            "rule": name,
            "in_use": set(rules) <= set(protocol.cleaning.rules),
            "assessed": respondents[rules].notna().any(axis="columns").sum(),
            "removed": is_removed.sum(),
            "left": (~is_removed).sum(),
        }
        if name in RULES:
            row["only_this"] = (is_removed & ~breaks_any(respondents, others)).sum()
        rows.append(row)
    return pd.DataFrame(rows)


def by_group(respondents: pd.DataFrame, column: str) -> pd.DataFrame:
    """By arm or by device. Empty unless there are two to compare."""
    known = respondents[respondents[column] != ""]
    if known[column].nunique() < 2:
        return pd.DataFrame()
    groups = known.groupby(known[column].rename("group"))
    table = {"people": groups.size(), "median_seconds": groups["seconds"].median()}
    for rule in RULES:
        table[rule] = groups[rule].sum(min_count=1)
        table[f"{rule}_share"] = groups[rule].mean()
    return pd.DataFrame(table).reset_index()
