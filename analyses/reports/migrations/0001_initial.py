import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('valves', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Report',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('audit', 'Audit report'), ('dossier', 'Valve dossier'), ('certificate', 'Test certificate')], max_length=16)),
                ('file_format', models.CharField(choices=[('pdf', 'PDF'), ('xlsx', 'XLSX')], max_length=4, verbose_name='format')),
                ('with_dossiers', models.BooleanField(default=False)),
                ('as_of', models.DateField(help_text='The day whose record it shows.')),
                ('title', models.CharField(max_length=300)),
                ('key', models.CharField(help_text='Names the request, so that a repeat issues nothing.', max_length=64, unique=True)),
                ('issued_by', models.CharField(max_length=200)),
                ('issued_at', models.DateTimeField()),
                ('log_entry', models.BigIntegerField(help_text="The change log's latest entry when the record was read.")),
                ('log_hash', models.CharField(help_text='The hash of that entry.', max_length=64)),
                ('sha256', models.CharField(db_index=True, max_length=64)),
                ('size_bytes', models.PositiveBigIntegerField()),
                ('event', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='reports', to='valves.event')),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='reports', to='valves.site')),
                ('unit', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='valves.unit')),
                ('valve', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='reports', to='valves.valve')),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
    ]
