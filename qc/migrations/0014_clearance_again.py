from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('qc', '0013_what_a_report_covered'),
    ]

    operations = [
        migrations.AlterField(
            model_name='decision',
            name='kind',
            field=models.CharField(choices=[('drop_batch', 'Dropped a batch'), ('drop_unfinished', 'Dropped an unfinished batch'), ('drop_unassessed', 'Dropped the interviews that could not be assessed'), ('retrain', 'Ordered retraining'), ('clear_again', 'Asked for clearance again'), ('remove', 'Removed an interviewer'), ('exclude', 'Excluded an interview'), ('restore', 'Restored an interview'), ('admit', 'Counted an interview that was held apart'), ('adopt', 'Adopted another version of an interview'), ('keep', "Kept an interview's version"), ('explained', 'Called: there is a good explanation'), ('will_mend', 'Called: they will change how they work'), ('retrained', 'Called: they were retrained'), ('not_reached', 'Called: not reached'), ('dismiss', 'Dismissed without a call')], max_length=20),
        ),
    ]
