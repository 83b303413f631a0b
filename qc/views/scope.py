"""The form that narrows a page or a report to a period, an arm, or the training or pilot interviews."""

from typing import Any

from django import forms
from django.http import QueryDict

from fieldwork.models import Study
from fieldwork.protocol.phases import BEFORE_FIELDWORK, StudyPhase


class ScopeForm(forms.Form):
    since = forms.DateField(label="From", required=False, widget=forms.DateInput({"type": "date"}))
    until = forms.DateField(label="To", required=False, widget=forms.DateInput({"type": "date"}))
    training = forms.BooleanField(label="Training only", required=False)

    def __init__(self, given: QueryDict | None, study: Study) -> None:
        super().__init__(given)
        kinds = study.interviews.started().values_list("arm", "study_phase", "training").distinct()
        has_a_pilot = any(phase in BEFORE_FIELDWORK and not training for _, phase, training in kinds)
        if has_a_pilot and study.phase != StudyPhase.PILOT:
            self.fields["pilot"] = forms.BooleanField(label="Pilot only", required=False)
        choices = [(arm, arm) for arm in sorted({arm for arm, _, _ in kinds if arm})]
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
