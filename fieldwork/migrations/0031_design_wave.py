from typing import Any

from django.db import migrations, models


def mark_the_first_wave(apps: Any, schema_editor: Any) -> None:
    """There were no waves, so every choice that was made here came from the first design."""
    interviews = apps.get_model("fieldwork", "Interview").objects.using(schema_editor.connection.alias)
    choices = apps.get_model("fieldwork", "ChoiceResponse").objects.using(schema_editor.connection.alias)
    conducted_here = interviews.filter(drawn_from__isnull=False, imported_in__isnull=True)
    conducted_here.filter(id__in=choices.values("interview")).update(design_wave="1")


class Migration(migrations.Migration):
    dependencies = [("fieldwork", "0030_clearance")]

    operations = [
        migrations.AddField(
            model_name="interview",
            name="design_wave",
            field=models.CharField(blank=True, db_default="", max_length=100),
        ),
        migrations.RunPython(mark_the_first_wave, migrations.RunPython.noop),
    ]
