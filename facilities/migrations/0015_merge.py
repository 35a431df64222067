from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("facilities", "0014_bounce"),
        ("facilities", "0014_last_edit"),
    ]
