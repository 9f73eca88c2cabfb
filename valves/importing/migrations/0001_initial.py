import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('valves', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Import',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('created_by', models.CharField(max_length=200)),
                ('state', models.CharField(choices=[('checking', 'Being checked'), ('ready', 'Waiting for you'), ('loading', 'Being loaded'), ('loaded', 'Loaded'), ('reversing', 'Being reversed'), ('reversed', 'Reversed'), ('discarded', 'Discarded')], default='checking', max_length=10)),
                ('version', models.PositiveIntegerField(default=1)),
                ('choices', models.JSONField(default=dict)),
                ('report', models.JSONField(default=dict)),
                ('error', models.TextField(blank=True)),
                ('refused_sha256', models.CharField(blank=True, max_length=64)),
                ('loaded_at', models.DateTimeField(null=True)),
                ('first_change', models.BigIntegerField(null=True)),
                ('last_change', models.BigIntegerField(null=True)),
                ('first_reversal_change', models.BigIntegerField(null=True)),
                ('last_reversal_change', models.BigIntegerField(null=True)),
                ('reversal_reason', models.TextField(blank=True)),
                ('site', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='imports', to='valves.site')),
                ('sites', models.ManyToManyField(related_name='+', to='valves.site')),
                ('user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='SourceFile',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=255)),
                ('size_bytes', models.PositiveIntegerField()),
                ('sha256', models.CharField(max_length=64)),
                ('owner', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='files', to='importing.import')),
            ],
            options={
                'ordering': ['id'],
            },
        ),
        migrations.CreateModel(
            name='SavedMapping',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100)),
                ('fingerprint', models.CharField(max_length=64)),
                ('choices', models.JSONField()),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='valves.site')),
            ],
            options={
                'ordering': ['name'],
                'constraints': [models.UniqueConstraint(fields=('site', 'fingerprint'), name='one_mapping_for_a_layout')],
            },
        ),
    ]
