from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("facilities", "0013_crew_role"),
    ]

    operations = [
        migrations.CreateModel(
            name="Bounce",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("email", models.TextField(unique=True)),
            ],
        ),
    ]
