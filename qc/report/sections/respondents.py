"""Respondents who may not have paid attention to their choices, and what each cleaning rule would remove."""

from collections.abc import Callable

from fieldwork.protocol.attention import FAILED_DOMINANCE, SPEEDER
from fieldwork.protocol.patterns import (
    ALTERNATING_CHOICES,
    FEWEST_CHOICES_FOR_A_PATTERN,
    ONE_SIDED_CHOICES,
    PATTERN_RULES,
)
from fieldwork.protocol.schema import Thresholds
from groundwork.documents.charts import Pictures
from groundwork.documents.model import Block, Bullets, Layout, Paragraph, Style, Table, figures, strong
from groundwork.documents.printed import Column, Row, duration_column, number_column, printed, text_column
from groundwork.phrases import UNKNOWN, counted_people, duration, number, out_of, percent, words
from qc.figures.respondents import ALL_RULES, RULES, STUDYS_RULES, breaks_any, by_group
from qc.figures.review import Review
from qc.report.columns import counted_column

RULE_TITLES = {
    SPEEDER: "Speeder",
    FAILED_DOMINANCE: "Failed dominance",
    ONE_SIDED_CHOICES: "Always one side",
    ALTERNATING_CHOICES: "Alternating sides",
    STUDYS_RULES: "The study's rules together",
    ALL_RULES: "All four together",
}
RULE = Column("Rule", lambda row: RULE_TITLES[row["rule"]], is_text=True)


def _in_use(row: Row) -> str:
    if row["rule"] not in RULES:
        return ""
    return "Yes" if row["in_use"] else "No"


def _removed(row: Row) -> str:
    if not row["assessed"]:
        return "not assessed"
    return f"{number(row['removed'])} ({percent(row['removed'] / row['assessed'])})"


def _only_this(row: Row) -> str:
    if row["rule"] not in RULES:
        return ""
    return number(row["only_this"]) if row["assessed"] else UNKNOWN


_REMOVALS = [
    RULE,
    Column("A cleaning rule of the study", _in_use, is_text=True),
    number_column("People assessed", "assessed"),
    Column("Would remove", _removed),
    Column("Whom no other rule removes", _only_this),
    number_column("People left", "left"),
]
_OF_A_GROUP = [
    number_column("People", "people"),
    duration_column("Median time", "median_seconds"),
    *(counted_column(RULE_TITLES[rule], rule) for rule in RULES),
]


def respondents(review: Review, pictures: Pictures) -> list[Block]:
    if not review.judges_respondents:
        return []
    return [*what_rules_remove(review), *time_over_the_choices(review, pictures), *by_arm_and_device(review)]


def attention_in_brief(review: Review) -> list[Block]:
    """A line for the report's first page."""
    if not review.judges_respondents:
        return []
    people = review.respondents_not_excluded
    breaking = out_of(breaks_any(people, list(RULES)).sum(), len(people))
    text = (
        f" {breaking} of the {number(len(people))} who made choices break a rule. See Respondents' attention."
    )
    return [Paragraph(strong("Respondents:"), text)]


def what_rules_remove(review: Review) -> list[Block]:
    people = counted_people(len(review.respondents_not_excluded))
    return [
        Paragraph(
            f"Of {people} who completed their choices and are not excluded. A rule removes a person's choices from "
            "cleaned data only if it is among the study's cleaning rules.",
            style=Style.HOW_TO_READ,
        ),
        Table([printed(review.removals.to_dict("records"), _REMOVALS)], layout=Layout.LABELLED),
        _definitions(review),
    ]


def _too_quick(limits: Thresholds) -> str:
    return f"the choices took under {duration(limits.speeder_seconds)} minutes in all"


def _wrong_too_often(limits: Thresholds) -> str:
    return f"the state that is plainly worse was chosen in {limits.dominance_fails_at} or more checks"


def _in_each_arm(review: Review, rule: Callable[[Thresholds], str]) -> str:
    """With the arms' names only where their limits differ."""
    arms = sorted(review.respondents["arm"].unique())
    by_arm = {arm: rule(review.protocol.limits(arm)) for arm in arms}
    if len(set(by_arm.values())) == 1:
        return by_arm[arms[0]]
    return "; ".join(f"in the arm {arm or 'with no name'}, {text}" for arm, text in by_arm.items())


def _definitions(review: Review) -> Bullets:
    meanings = {
        SPEEDER: _in_each_arm(review, _too_quick),
        FAILED_DOMINANCE: _in_each_arm(review, _wrong_too_often),
        ONE_SIDED_CHOICES: "every choice was on the same side",
        ALTERNATING_CHOICES: "the side changed with every choice",
    }
    lacking = {SPEEDER: "a choice has no time", FAILED_DOMINANCE: "there was no check"}
    lacking |= dict.fromkeys(PATTERN_RULES, f"that takes {FEWEST_CHOICES_FOR_A_PATTERN} choices")
    entries = []
    for rule, meaning in meanings.items():
        text = f" {meaning}."
        not_assessed = int(review.respondents_not_excluded[rule].isna().sum())
        if not_assessed:
            text += f" Not assessed for {counted_people(not_assessed)}: {lacking[rule]}."
        entries.append(Paragraph(strong(f"{RULE_TITLES[rule]}:"), text))
    return Bullets(entries)


def time_over_the_choices(review: Review, pictures: Pictures) -> list[Block]:
    median = duration(review.respondents_not_excluded["seconds"].median())
    caption = (
        f"The median is {median} minutes. A limit that cuts through the main hump removes people who are only brisk. "
        "Time does not show who clicks at random at an ordinary pace."
    )
    return figures(pictures["choice_times"], "People by their time over the choices", caption)


def by_arm_and_device(review: Review) -> list[Block]:
    people = review.respondents_not_excluded
    arms = by_group(people, "arm").to_dict("records")
    devices = by_group(people, "device_kind").to_dict("records")
    device = Column("Device", lambda row: words(row["group"]), is_text=True)
    return [
        Table([printed(arms, [text_column("Arm", "group"), *_OF_A_GROUP])], "By arm", layout=Layout.EVEN),
        Table([printed(devices, [device, *_OF_A_GROUP])], "By device", layout=Layout.EVEN),
    ]
