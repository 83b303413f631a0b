"""Answers, derived by replay or imported. Fields are named as the dataset's columns."""

from django.db import models

from fieldwork.models.interviews import Interview


class TradeOffResponse(models.Model):
    interview = models.ForeignKey(Interview, models.PROTECT, related_name="ctto")
    role = models.CharField(max_length=10)
    position = models.IntegerField(null=True)
    block = models.IntegerField(null=True)
    state = models.CharField(max_length=100)
    value = models.FloatField()
    value_low = models.FloatField(null=True)
    value_high = models.FloatField(null=True)
    seconds = models.FloatField(null=True)
    moves = models.IntegerField(null=True)
    lead_time_shown = models.BooleanField(null=True)
    lead_time_seconds = models.FloatField(null=True)
    lead_time_moves = models.IntegerField(null=True)
    path = models.TextField(blank=True)
    feedback_flagged = models.BooleanField(null=True)
    restarts = models.IntegerField(null=True)
    longest_gap_seconds = models.FloatField(null=True)
    hidden_seconds = models.FloatField(null=True)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(value__lte=1), name="value_at_most_one")]


class ChoiceResponse(models.Model):
    interview = models.ForeignKey(Interview, models.PROTECT, related_name="dce")
    position = models.IntegerField(null=True)
    block = models.IntegerField(null=True)
    left = models.CharField(max_length=100)
    right = models.CharField(max_length=100)
    choice = models.CharField(max_length=5)
    seconds = models.FloatField(null=True)
    changes = models.IntegerField(null=True)
    left_worse_than_dead = models.BooleanField(null=True)
    right_worse_than_dead = models.BooleanField(null=True)

    class Meta:
        constraints = [
            models.CheckConstraint(condition=models.Q(choice__in=("left", "right")), name="a_side")
        ]


class RankedCard(models.Model):
    interview = models.ForeignKey(Interview, models.PROTECT, related_name="ranking")
    state = models.CharField(max_length=100)
    rank = models.IntegerField()


RESPONSE_MODELS: dict[str, type[TradeOffResponse | ChoiceResponse | RankedCard]] = {
    "ctto": TradeOffResponse,
    "dce": ChoiceResponse,
    "ranking": RankedCard,
}
