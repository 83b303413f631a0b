from django import forms

from analysis.outcomes.anchor_mid.method import ANCHOR_MID
from analysis.outcomes.shared.fields import (
    HeadingField,
    HeadingsField,
    categories_field,
    choice_field,
    draws_field,
    share_field,
    text_field,
)
from analysis.outcomes.shared.forms import MethodForm
from analysis.outcomes.shared.prepared import MOST_DRAWS


class AnchorMidForm(MethodForm):
    outcome_method = ANCHOR_MID
    title = "Anchor-based MID"
    needs = "a cohort's visits, with person, time and anchors"
    lists = ("anchors",)

    anchors = text_field("Anchors", "Their headings. With pain:1:2, a change of 1 to 2 points is a small one")
    correlation = choice_field(
        "Screen them by",
        {
            "pearson": "Pearson (ours)",
            "spearman": "Spearman (Musoro)",
            "polyserial": "Polyserial (Musoro)",
            "polychoric": "Polychoric (Musoro)",
        },
    )
    since = choice_field("Change is rated since", {"baseline": "Baseline", "previous": "The visit before"})
    by = HeadingField("Also by subgroup")
    reliability = share_field("Reliability of the score", "For the detectable change")
    bootstrap = draws_field("Bootstrap draws", usual=1000, least=2, most=MOST_DRAWS)
    lower_is_better = forms.BooleanField(label="A lower score is better", required=False)
    covariates = HeadingsField("Adjust the regression for")
    categories = categories_field()
