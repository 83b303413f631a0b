from django.db import models
from django.utils import timezone

from fieldwork.models.personal_data import NO_PERSONAL_DATA
from fieldwork.models.studies import Member


class QuizResult(models.Model):
    member = models.ForeignKey(Member, models.PROTECT, related_name="quiz_results")
    at = models.DateTimeField(default=timezone.now)
    # By the question's name: the option that was picked, where 0 is the right one.
    answers = models.JSONField()
    has_passed = models.BooleanField()

    personal_data = NO_PERSONAL_DATA

    @property
    def right(self) -> int:
        return sum(option == 0 for option in self.answers.values())
