"""The form that narrows a page or a report to a period, an arm, or the training or pilot interviews."""

from typing import Any

from django import forms
from django.http import QueryDict

from fieldwork.models import Study
from fieldwork.protocol.phases import BEFORE_FIELDWORK, StudyPhase
from fieldwork.web.forms.period import PeriodForm


class ScopeForm(PeriodForm):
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

    def chosen(self) -> dict[str, Any]:
        """The arguments of a Scope; none while the form has errors."""
        if not self.is_valid():
            return {}
        return {name: given for name, given in self.cleaned_data.items() if given}
