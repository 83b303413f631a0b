from django import forms


class PeriodForm(forms.Form):
    """Two days, either of which may be left open."""

    since = forms.DateField(label="From", required=False, widget=forms.DateInput({"type": "date"}))
    until = forms.DateField(label="To", required=False, widget=forms.DateInput({"type": "date"}))

    def clean(self) -> None:
        since = self.cleaned_data.get("since")
        until = self.cleaned_data.get("until")
        # Any other year is a slip in typing, and may be more than pandas can hold.
        if any(day and not 1900 < day.year < 2200 for day in (since, until)):
            raise forms.ValidationError("Check the year.")
        if since and until and since > until:
            raise forms.ValidationError("The period ends before it begins.")
