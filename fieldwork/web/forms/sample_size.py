"""The figures that a sample size rests on. They live in the address, and an empty one takes the usual value."""

import numpy as np
from django import forms

from fieldwork.designs.assessment import USUAL, Assumptions
from fieldwork.designs.experiment import USUAL_DIFFERENCE, people_in_each_arm
from fieldwork.designs.review import USUAL_MARGIN, Review, margin_for, review
from fieldwork.protocol.instrument import Instrument
from groundwork.forms import problems_shown


def _figure(label: str, usual: float, help_text: str) -> forms.Field:
    widget = forms.NumberInput({"placeholder": usual})
    return forms.FloatField(label=label, help_text=help_text, required=False, widget=widget)


class _AssumptionsForm(forms.Form):
    variance = _figure("Variance of a cTTO answer", USUAL.variance, "About its state's mean")
    correlation = _figure("Correlation", USUAL.correlation, "Between one person's cTTO answers")
    loss = forms.CharField(
        label="People you expect to lose",
        help_text="A percentage, as 20%, or a share, as 0.2",
        required=False,
    )

    def _assumed(self) -> Assumptions:
        given = self.cleaned_data
        return Assumptions.given(given["variance"], given["correlation"], given["loss"])


class SampleSizeForm(_AssumptionsForm):
    field_order = ["ctto_margin", "variance", "correlation", "dce_margin", "loss"]
    ctto_margin = _figure(
        "Margin for cTTO", USUAL_MARGIN["ctto"], "Half-width of the 95% intervals, in utility"
    )
    dce_margin = _figure("Margin for choices", USUAL_MARGIN["dce"], "On the logit's scale")

    def reviews(
        self, parts: dict[str, list[str]], instrument: Instrument, priors: np.ndarray
    ) -> list[Review]:
        """With the usual figures, if those given are refused."""
        margins = USUAL_MARGIN
        assumed = USUAL
        if self.is_valid():
            given = self.cleaned_data
            with problems_shown(self):
                asked_for = {part: margin_for(part, given[f"{part}_margin"]) for part in USUAL_MARGIN}
                assumed = self._assumed()
                margins = asked_for  # only now, so that one refusal leaves all the figures as usual
        return [
            review(part, blocks, instrument, priors, margins[part], assumed) for part, blocks in parts.items()
        ]


class ArmSizeForm(_AssumptionsForm):
    field_order = ["difference"]
    difference = _figure("Difference to show", USUAL_DIFFERENCE, "Between two arms' mean values")

    def figures(self, tasks: float) -> tuple[float, Assumptions, int]:
        """The difference, what is assumed, and the people in each arm. The usual ones, if those given are refused."""
        if self.is_valid():
            with problems_shown(self):
                difference = self.cleaned_data["difference"]
                if difference is None:
                    difference = USUAL_DIFFERENCE
                return difference, self._assumed(), people_in_each_arm(difference, tasks, self._assumed())
        return USUAL_DIFFERENCE, USUAL, people_in_each_arm(USUAL_DIFFERENCE, tasks, USUAL)
