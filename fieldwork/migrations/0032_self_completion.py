from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('fieldwork', '0031_design_wave'),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name='interview',
            name='known_status',
        ),
        migrations.AddField(
            model_name='choiceresponse',
            name='role',
            field=models.CharField(db_default='main', default='main', max_length=10),
        ),
        migrations.AddField(
            model_name='interview',
            name='device_kind',
            field=models.CharField(blank=True, db_default='', max_length=100),
        ),
        migrations.AddField(
            model_name='interview',
            name='online_outcome',
            field=models.CharField(blank=True, db_default='', max_length=100),
        ),
        migrations.AddConstraint(
            model_name='interview',
            constraint=models.CheckConstraint(condition=models.Q(('status__in', ('complete', 'in_progress', 'refused', 'abandoned', 'withdrawn', 'screened_out', 'quota_full', 'drawn', 'returned'))), name='known_status'),
        ),
    ]
