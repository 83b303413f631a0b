from datetime import UTC, datetime, timedelta
from typing import Any

from django.db import migrations, models
from django.utils import timezone


def hold_apart_wrong_clocks(apps: Any, schema_editor: Any) -> None:
    """Whose code it was when an attempt arrived was not recorded, so only its date can raise a doubt now."""
    now = timezone.now()
    attempts = apps.get_model("fieldwork", "Attempt").objects.using(schema_editor.connection.alias)
    wrong = attempts.exclude(at__range=(datetime(2025, 1, 1, tzinfo=UTC), now + timedelta(days=1)))
    wrong.update(by_a_wrong_clock=models.F("at"), at=now, doubts=["clock"], status="held")


class Migration(migrations.Migration):

    dependencies = [
        ('fieldwork', '0026_withdrawn_again'),
    ]

    operations = [
        migrations.AddField(
            model_name='attempt',
            name='by_a_wrong_clock',
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name='attempt',
            name='doubts',
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name='attempt',
            name='status',
            field=models.CharField(choices=[('counted', 'Counted'), ('held', 'Held apart'), ('removed', 'Removed')], default='counted', max_length=10),
        ),
        migrations.AddField(
            model_name='sampleentry',
            name='is_listed',
            field=models.BooleanField(db_default=True, default=True),
        ),
        migrations.RunPython(hold_apart_wrong_clocks, migrations.RunPython.noop),
    ]
