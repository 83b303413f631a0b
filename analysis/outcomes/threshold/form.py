from django import forms
from django.http import QueryDict

from analysis.loading import Choices
from analysis.outcomes.shared.fields import draws_field
from analysis.outcomes.shared.prepared import MOST_DRAWS


class ThresholdForm(forms.Form):
    prefix = "threshold"

    bootstrap = draws_field(
        "Bootstrap draws",
        usual=200,
        least=0,
        most=MOST_DRAWS,
        help_text="For the intervals. McClure used 1,000",
    )
    raw = forms.BooleanField(label="Use raw data, with no cleaning", required=False)

    def __init__(self, posted: QueryDict | None, value_sets: Choices) -> None:
        super().__init__(posted)
        self.fields = {"value_set": forms.ChoiceField(label="Set to test", choices=value_sets)} | self.fields
