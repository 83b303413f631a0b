from analysis.outcomes.qalys.method import QALYS
from analysis.outcomes.qalys.reading import MOST_IMPUTATIONS
from analysis.outcomes.shared.fields import (
    HeadingsField,
    categories_field,
    choice_field,
    draws_field,
    share_field,
    text_field,
)
from analysis.outcomes.shared.forms import MethodForm


class QalysForm(MethodForm):
    outcome_method = QALYS
    title = "QALYs"
    needs = "a trial's visits, with person, arm and time"
    role_labels = {
        "start": "Starting date",
        "dead": "Dead by this visit",
        "death_time": "Time or date of death",
    }
    lists = ("visits",)

    reference = text_field("Arm to compare with", "Otherwise the first in the alphabet")
    visits = text_field("Planned visits", "Such as 0, 6, 12. Otherwise they are found in the file")
    discount = text_field("Yearly discount", "Such as 3.5%. The first year is not discounted")
    impute = draws_field(
        "Imputations",
        usual=0,
        least=0,
        most=MOST_IMPUTATIONS,
        help_text="0 for complete cases only; 50 is usual",
    )
    variant = choice_field(
        "MID of the baseline state", {"all": "From all moves", "without_largest": "Without largest steps"}
    )
    mid = share_field("One MID for everyone", "In place of the baseline state's")
    covariates = HeadingsField("Adjust for baseline and")
    categories = categories_field()
