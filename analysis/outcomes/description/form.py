from collections.abc import Mapping
from typing import Any

from analysis.outcomes.description.method import DESCRIPTION
from analysis.outcomes.shared.fields import HeadingsField, text_field
from analysis.outcomes.shared.forms import MethodForm
from fieldwork.models import Study


class DescriptionForm(MethodForm):
    outcome_method = DESCRIPTION
    title = "Description"
    needs = "health states; levels by group, common profiles, floor and ceiling"
    takes_ranges = False

    group = HeadingsField("Split it by")
    levels = text_field(
        "Worst state", "For another instrument, such as 33333. A value set also says which it is"
    )

    def __init__(self, given: Mapping[str, Any], study: Study, headings: list[str]) -> None:
        super().__init__(given, study, headings)
        del self.fields["column_group"]  # the field `group` asks for it, and takes several columns
