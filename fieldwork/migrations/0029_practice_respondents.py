from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('fieldwork', '0028_own_language'),
    ]

    operations = [
        migrations.AddField(
            model_name='interview',
            name='practice_mistakes',
            field=models.IntegerField(null=True),
        ),
        migrations.AddField(
            model_name='interview',
            name='practice_respondent',
            field=models.CharField(blank=True, db_default='', max_length=100),
        ),
    ]
