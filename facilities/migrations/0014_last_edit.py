from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("facilities", "0013_crew_role"),
    ]

    operations = [
        migrations.AddField(
            model_name="sequence",
            name="last_edit",
            field=models.BigIntegerField(db_default=0),
        ),
    ]
