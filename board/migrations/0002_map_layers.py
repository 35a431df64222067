import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import board.models


class Migration(migrations.Migration):
    dependencies = [
        ("board", "0001_published_services"),
        ("facilities", "0013_crew_role"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="MapLayer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        help_text="Who will use it, such as “County EOC map”.",
                        max_length=80,
                        verbose_name="name",
                    ),
                ),
                (
                    "nonce",
                    models.CharField(
                        default=board.models.new_nonce, editable=False, max_length=20, unique=True
                    ),
                ),
                (
                    "made_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, editable=False, verbose_name="made"
                    ),
                ),
                (
                    "made_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="made by",
                    ),
                ),
                (
                    "region",
                    models.ForeignKey(
                        blank=True,
                        help_text="Anyone who has the layer’s address will see the status of its facilities.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="map_layers",
                        to="facilities.region",
                        verbose_name="region",
                    ),
                ),
            ],
            options={
                "verbose_name": "map layer",
                "verbose_name_plural": "map layers",
            },
        ),
    ]
