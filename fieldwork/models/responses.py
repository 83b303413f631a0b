"""Answers, derived by replay or imported. Fields are named as the dataset's columns."""

from collections.abc import Callable
from typing import TypeVar

from django.db import models

from fieldwork.dataset.schema import CTTO, DCE, RANKING
from fieldwork.models.interviews import Interview
from fieldwork.models.personal_data import OF_AN_INTERVIEW
from fieldwork.protocol.tables import AnswerTable

AnyModel = TypeVar("AnyModel", bound=type[models.Model])
# By the name of their table. Whatever stores or loads answers goes through all of these.
RESPONSE_MODELS: dict[str, type[models.Model]] = {}


def stores(table: AnswerTable) -> Callable[[AnyModel], AnyModel]:
    """Make a model the store of a table that a kind of task declares."""

    def register(model: AnyModel) -> AnyModel:
        fields = {field.name for field in model._meta.fields}
        if fields != {"id", *table.names}:
            raise TypeError(f"The fields of {model.__name__} are not the columns of the table {table.name}.")
        RESPONSE_MODELS[table.name] = model
        return model

    return register


@stores(CTTO)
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

    personal_data = OF_AN_INTERVIEW

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(value__lte=1), name="value_at_most_one")]


@stores(DCE)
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
    role = models.CharField(max_length=10, default="main", db_default="main")

    personal_data = OF_AN_INTERVIEW

    class Meta:
        constraints = [
            models.CheckConstraint(condition=models.Q(choice__in=("left", "right")), name="a_side")
        ]


@stores(RANKING)
class RankedCard(models.Model):
    interview = models.ForeignKey(Interview, models.PROTECT, related_name="ranking")
    state = models.CharField(max_length=100)
    rank = models.IntegerField()

    personal_data = OF_AN_INTERVIEW
