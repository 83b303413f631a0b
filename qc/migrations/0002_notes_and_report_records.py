import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('fieldwork', '0004_activity_of_earlier_logs'),
        ('qc', '0001_initial'),
    ]

    operations = [
        migrations.AddField(
            model_name='decision',
            name='matters',
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name='decision',
            name='seen',
            field=models.JSONField(default=list),
        ),
        migrations.AlterField(
            model_name='decision',
            name='kind',
            field=models.CharField(choices=[('drop_batch', 'Dropped a batch'), ('drop_unfinished', 'Dropped an unfinished batch'), ('retrain', 'Ordered retraining'), ('remove', 'Removed an interviewer'), ('exclude', 'Excluded an interview'), ('restore', 'Restored an interview'), ('explained', 'Called: there is a good explanation'), ('will_mend', 'Called: they will change how they work'), ('retrained', 'Called: they were retrained'), ('not_reached', 'Called: not reached'), ('dismiss', 'Dismissed without a call')], max_length=20),
        ),
        migrations.CreateModel(
            name='ReportRecord',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('at', models.DateTimeField(default=django.utils.timezone.now)),
                ('complete', models.PositiveIntegerField()),
                ('flagged', models.PositiveIntegerField()),
                ('reasons', models.JSONField(default=list)),
                ('job', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='fieldwork.job')),
                ('study', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='report_records', to='fieldwork.study')),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
    ]
