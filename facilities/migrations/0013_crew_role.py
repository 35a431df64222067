from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("facilities", "0012_suspension_and_region_rules"),
    ]

    operations = [
        migrations.AlterField(
            model_name="grant",
            name="role",
            field=models.CharField(
                choices=[
                    ("viewer", "Viewer"),
                    ("crew", "Crew"),
                    ("reporter", "Reporter"),
                    ("commander", "Commander"),
                    ("admin", "Admin"),
                ],
                max_length=20,
                verbose_name="role",
            ),
        ),
    ]
