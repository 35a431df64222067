import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("facilities", "0013_crew_role"),
        ("incidents", "0009_warnings"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="assignment",
            name="handed_over_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="assignment",
            name="unit",
            field=models.CharField(blank=True, default="", max_length=40),
        ),
        migrations.AlterField(
            model_name="assignment",
            name="incident",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="assignments",
                to="incidents.incident",
            ),
        ),
        migrations.AddIndex(
            model_name="assignment",
            index=models.Index(fields=["incident", "expected_at"], name="assignment_expected"),
        ),
        migrations.AddIndex(
            model_name="assignment",
            index=models.Index(fields=["arrived_at"], name="assignment_arrived"),
        ),
        migrations.AddIndex(
            model_name="assignment",
            index=models.Index(fields=["confirmation"], name="assignment_confirmation"),
        ),
    ]
