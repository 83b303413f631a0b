"""What models add to quality control. QC finds it through the QC_EXTRAS setting."""

import pandas as pd

from analysis.cleaning import clean
from analysis.modelling.influence import Influence, influence
from analysis.modelling.rule_effects import RuleEffects, rule_effects
from fieldwork.dataset.pooling import pooling_warning
from groundwork.documents.model import Block, Layout, Paragraph, Table, aside, strong
from groundwork.documents.printed import number_column, printed, text_column
from groundwork.errors import InputError
from groundwork.phrases import counted_people, number
from qc.figures.respondents import RULES, breaks_any, rule_sets
from qc.figures.review import Review
from qc.report.extras import Extra
from qc.report.sections.respondents import RULE

TITLE = "The value set so far"
INTERVIEWERS_LISTED = 10
WORST_STATE = number_column("Change in the worst state", "worst_state_shift", 3)
COLUMNS = [
    text_column("Left out", "interviewer"),
    number_column("Interviews", "interviews"),
    number_column("Mean change in value", "mean_shift", 3),
    number_column("Largest change", "largest_shift", 3),
    WORST_STATE,
]
RULES_TITLE = "How the values would move"
RULES_COLUMNS = [
    RULE,
    number_column("People removed", "removed"),
    number_column("Mean change in value", "mean_shift", 3),
    number_column("As many at random", "by_chance", 3),
    number_column("Largest change", "largest_shift", 3),
]


def value_set_so_far(review: Review) -> Extra:
    if review.main.empty:
        return Extra(TITLE, [aside("Not assessed. Choices alone give no value set on the QALY scale.")])
    try:
        so_far = influence(review.data)
    except InputError as error:
        return Extra(TITLE, [aside(f"Not assessed. {error}")])
    target = review.protocol.qc.value_margin
    precision = {
        "people": so_far.people,
        "margin": so_far.margin,
        "target": target,
        "people_needed": so_far.people_needed,
    }
    pooled = pooling_warning(review.data)
    caveats = [aside(pooled.sentence())] if pooled else []
    return Extra(
        TITLE,
        blocks=[_precision_in_words(so_far, target), *caveats, _shifts(so_far)],
        tables={"influence": so_far.shifts, "precision": pd.DataFrame([precision])},
    )


def _precision_in_words(so_far: Influence, target: float) -> Paragraph:
    still_needed = so_far.people_needed - so_far.people
    if still_needed > 0:
        verdict = (
            f"Reaching the target of ±{target} takes about {number(still_needed)} more usable interviews."
        )
    else:
        verdict = f"That meets the target of ±{target}."
    return Paragraph(
        f"A {so_far.model} model of the cleaned data, from {number(so_far.people)} people, "
        f"values the worst state at {number(so_far.worst_value, 3)}. "
        f"A state's value is known to within ±{number(so_far.margin, 3)} on average (95% interval). ",
        strong(verdict),
    )


def _shifts(so_far: Influence) -> Table:
    largest = so_far.shifts.sort_values("largest_shift", ascending=False).head(INTERVIEWERS_LISTED)
    return Table(
        [printed(largest.to_dict("records"), COLUMNS)],
        title="When one interviewer is left out",
        how="How the values of all states would change, for the interviewers who move them most. A change near the "
        "margin above deserves a look. Those with more interviews weigh more, "
        "and no exclusion should rest on this alone.",
        layout=Layout.EVEN,
    )


def effect_of_rules(review: Review) -> Extra | None:
    if not review.judges_respondents:
        return None
    people = review.respondents_not_excluded
    removed_by = {
        name: people.index[breaks_any(people, rules)] for name, rules in rule_sets(review.protocol).items()
    }
    if all(removed.empty for removed in removed_by.values()):
        return Extra(RULES_TITLE, [Paragraph("No rule removes anyone.")], within="respondents")
    rules_of_ctto = [rule for rule in review.protocol.cleaning.rules if rule not in RULES]
    try:
        effects = rule_effects(clean(review.data, rules_of_ctto).cleaned(), removed_by)
    except InputError as error:
        return Extra(RULES_TITLE, [aside(f"Not assessed. {error}")], within="respondents")
    return Extra(RULES_TITLE, _effects(effects), {"rule_effects": effects.shifts}, within="respondents")


def _effects(effects: RuleEffects) -> list[Block]:
    if effects.is_on_ctto:
        columns = [*RULES_COLUMNS, WORST_STATE]
        worst = number(effects.worst_value, 3)
        scale = f"mapped onto the mean cTTO values, which with everyone puts the worst state at {worst}"
    else:
        columns = RULES_COLUMNS
        scale = "scaled so that full health is 1 and the worst state 0, which is not the QALY scale"
    how = (
        f"A logit of the choices of {counted_people(effects.people)} is fitted again without those whom a rule "
        f"removes. Each fit is {scale}. The mean change is over all states, up or down. If it is well above that of "
        "removing as many people at random, these people chose differently. Never pick a rule for the values it gives."
    )
    rows = effects.shifts.to_dict("records")
    blocks: list[Block] = [Table([printed(rows, columns)], how=how, layout=Layout.LABELLED)]
    if effects.shifts["mean_shift"].isna().any():
        blocks.append(aside("Where a rule has no figures, it leaves too few choices to fit."))
    return blocks
