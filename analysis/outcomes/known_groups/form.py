from django import forms

from analysis.outcomes.known_groups.method import KNOWN_GROUPS
from analysis.outcomes.shared.forms import MethodForm


class KnownGroupsForm(MethodForm):
    outcome_method = KNOWN_GROUPS
    title = "Known groups"
    needs = "people with a group, or a measure to split them by"

    quartiles = forms.BooleanField(
        label="Split it at its quartiles",
        required=False,
        help_text="If the group's column is a measure, such as a VAS",
    )
