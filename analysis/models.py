from typing import Any

from django.db import models
from django.utils import timezone

from fieldwork.models import Study, User


class SavedValueSet(models.Model):
    """A fit that a researcher chose, or a table that they loaded. It never changes; save another version."""

    study = models.ForeignKey(Study, models.PROTECT, related_name="value_sets")
    name = models.CharField(max_length=80)
    version = models.CharField(max_length=20)
    citation = models.TextField(blank=True)
    table = models.TextField()  # CSV, as a fit's values.csv
    fit = models.JSONField(default=dict)  # its fit.json; empty for a loaded table
    code = models.JSONField(default=dict)  # scoring code by file name
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    saved_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["study", "name", "version"], name="one_value_set_per_version")
        ]

    def opened(self) -> Any:
        from dataclasses import replace

        from analysis.outcomes.value_sets import read_value_set
        from groundwork.source import Source

        read = read_value_set(Source(self.name, self.table.encode()))
        own = self.study.protocol.instrument
        instrument = own if own.levels == read.instrument.levels else read.instrument
        losses = self.fit.get("decrements", {})
        effects = [
            [losses.get(f"{d.code.upper()}{level}", 0) for level in range(1, d.levels + 1)]
            for d in instrument.dimensions
        ]
        return replace(
            read,
            instrument=instrument,
            version=self.version,
            citation=self.citation,
            main_effects=effects if losses else None,
        )
