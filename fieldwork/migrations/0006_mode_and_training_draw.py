from typing import Any

from django.db import migrations, models


def note_the_draw(apps: Any, schema_editor: Any) -> None:
    interviews = apps.get_model("fieldwork", "Interview").objects.using(schema_editor.connection.alias)
    interviews.filter(training=True, slot__isnull=False).update(drawn_for_training=True)


class Migration(migrations.Migration):

    dependencies = [
        ('fieldwork', '0005_complete_at_the_last_question'),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name='interview',
            name='one_interview_per_slot',
        ),
        migrations.AddField(
            model_name='interview',
            name='drawn_for_training',
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name='interview',
            name='interview_mode',
            field=models.CharField(blank=True, max_length=100),
        ),
        migrations.RunPython(note_the_draw, migrations.RunPython.noop),
        migrations.AddConstraint(
            model_name='interview',
            constraint=models.UniqueConstraint(condition=models.Q(('holds_slot', True)), fields=('study', 'drawn_for_training', 'slot'), name='one_interview_per_slot'),
        ),
    ]
