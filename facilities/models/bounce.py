"""Remember the email addresses at which a facility's staff could not be reached."""

from django.db import models


class Bounce(models.Model):
    """The latest email to this address failed for good. The row goes when one is delivered."""

    email = models.TextField(unique=True)
    """This is in lower case."""

    def __str__(self) -> str:
        return self.email
