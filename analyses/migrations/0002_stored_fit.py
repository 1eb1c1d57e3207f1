from django.db import migrations, models

import analyses.models


class Migration(migrations.Migration):
    dependencies = [
        ("analyses", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="analysis",
            name="fit",
            field=models.JSONField(
                blank=True, decoder=analyses.models.ResultDecoder, editable=False, null=True
            ),
        ),
        migrations.AlterField(
            model_name="analysis",
            name="format_version",
            field=models.PositiveSmallIntegerField(default=2, editable=False),
        ),
    ]
