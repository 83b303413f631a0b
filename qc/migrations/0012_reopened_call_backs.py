from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('qc', '0011_call_backs_that_a_note_has_seen'),
    ]

    operations = [
        migrations.AddField(
            model_name='callback',
            name='had_failed',
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name='callback',
            name='reopened_because',
            field=models.CharField(blank=True, choices=[('code', 'its code was corrected'), ('version', 'another version was adopted')], max_length=20),
        ),
    ]
