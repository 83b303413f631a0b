from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('qc', '0010_cited_batches_keep_their_failure'),
    ]

    operations = [
        migrations.AddField(
            model_name='decision',
            name='seen_call_backs',
            field=models.JSONField(null=True),
        ),
    ]
