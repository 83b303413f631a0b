"""The form that narrows a page or a report to a period, an arm, or the training or pilot interviews."""

from typing import Any

from django import forms
from django.http import QueryDict

from fieldwork.models import Study
from fieldwork.protocol.phases import StudyPhase


class ScopeForm(forms.Form):
    since = forms.DateField(label="From", required=False, widget=forms.DateInput({"type": "date"}))
    until = forms.DateField(label="To", required=False, widget=forms.DateInput({"type": "date"}))
    training = forms.BooleanField(label="Training only", required=False)

    def __init__(self, given: QueryDict | None, study: Study) -> None:
        super().__init__(given)
        if study.phase != StudyPhase.PILOT and study.interviews.started().of_the_pilot().exists():
            self.fields["pilot"] = forms.BooleanField(label="Pilot only", required=False)
        arms = study.interviews.exclude(arm="").order_by("arm").values_list("arm", flat=True).distinct()
        choices = [(arm, arm) for arm in arms]
        if choices:
            self.fields["arm"] = forms.ChoiceField(choices=[("", "All"), *choices], required=False)

    def clean(self) -> None:
        since = self.cleaned_data.get("since")
        until = self.cleaned_data.get("until")
        # Any other year is a slip in typing, and may be more than pandas can hold.
        if any(day and not 1900 < day.year < 2200 for day in (since, until)):
            raise forms.ValidationError("Check the year.")
        if since and until and since > until:
            raise forms.ValidationError("The period ends before it begins.")

    def chosen(self) -> dict[str, Any]:
        """The arguments of a Scope; none while the form has errors."""
        if not self.is_valid():
            return {}
        return {name: given for name, given in self.cleaned_data.items() if given}
