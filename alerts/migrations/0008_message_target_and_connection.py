from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("alerts", "0007_suspension_notice"),
    ]

    operations = [
        migrations.AddField(
            model_name="message",
            name="mail_connection",
            field=models.PositiveSmallIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="message",
            name="target",
            field=models.TextField(blank=True, default=""),
        ),
    ]
