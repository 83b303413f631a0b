"""What is kept about an online respondent beside their interview. No address or fingerprint is among it."""

import secrets

from django.db import models

from fieldwork.models.interviews import Interview
from fieldwork.models.personal_data import NO_PERSONAL_DATA, OF_AN_INTERVIEW
from fieldwork.models.studies import Study

# With no two that are mistaken for each other. Twelve of them cannot be guessed.
CODE_CHARACTERS = "ACDEFHJKMNPRTUVWXY3479"
CODE_LENGTH = 12
CODE_GROUP = 4


def new_withdrawal_code() -> str:
    return "".join(secrets.choice(CODE_CHARACTERS) for _ in range(CODE_LENGTH))


class Visit(models.Model):
    study = models.ForeignKey(Study, models.PROTECT, related_name="visits")
    interview = models.OneToOneField(Interview, models.PROTECT, related_name="visit")
    token = models.CharField(max_length=64, unique=True)  # whoever has it can go on with the interview
    withdrawal_code = models.CharField(max_length=CODE_LENGTH, unique=True, default=new_withdrawal_code)
    block = models.PositiveIntegerField()  # of its choices
    task = models.CharField(max_length=40)  # the screen that they are on
    admitted_at = models.DateTimeField(null=True)  # at the gate

    personal_data = OF_AN_INTERVIEW

    @property
    def code_as_shown(self) -> str:
        code = self.withdrawal_code
        return "-".join(code[start : start + CODE_GROUP] for start in range(0, len(code), CODE_GROUP))


class LinkOpenings(models.Model):
    """How many browsers have opened a study's link."""

    study = models.ForeignKey(Study, models.PROTECT, related_name="openings", db_index=False)
    in_the_pilot = models.BooleanField()
    count = models.PositiveBigIntegerField(default=0)

    personal_data = NO_PERSONAL_DATA

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "in_the_pilot"], name="one_count_per_phase")]
