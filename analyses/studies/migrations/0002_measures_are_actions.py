from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('actions', '0002_take_in_measures'),
        ('reliability', '0001_initial'),
    ]

    operations = [
        migrations.AlterField(
            model_name='failuremode',
            name='valve_type',
            field=models.CharField(blank=True, choices=[('conventional', 'Conventional'), ('balanced_bellows', 'Balanced bellows'), ('pilot', 'Pilot operated'), ('rupture_disk', 'Rupture disk'), ('weight_loaded', 'Weight loaded')], max_length=20),
        ),
        migrations.DeleteModel(
            name='Measure',
        ),
        migrations.CreateModel(
            name='Measure',
            fields=[
            ],
            options={
                'proxy': True,
                'indexes': [],
                'constraints': [],
            },
            bases=('actions.action',),
        ),
    ]
