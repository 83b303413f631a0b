"""The section that models add to quality control. QC finds it through the QC_EXTRAS setting."""

import pandas as pd

from analysis.modelling.influence import Influence, influence
from fieldwork.dataset.pooling import pooling_warning
from groundwork.documents.model import Layout, Paragraph, Table, aside, strong
from groundwork.documents.printed import number_column, printed, text_column
from groundwork.errors import InputError
from groundwork.phrases import number
from qc.figures.review import Review
from qc.report.extras import Extra

TITLE = "The value set so far"
INTERVIEWERS_LISTED = 10
COLUMNS = [
    text_column("Left out", "interviewer"),
    number_column("Interviews", "interviews"),
    number_column("Mean change in value", "mean_shift", 3),
    number_column("Largest change", "largest_shift", 3),
    number_column("Change in the worst state", "worst_state_shift", 3),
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
