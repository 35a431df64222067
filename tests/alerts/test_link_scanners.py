"""A mail scanner opens each link in a message, and must change nothing by it."""

import re
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from accounts import links
from alerts.destinations import add, send_test
from alerts.models import Message
from facilities.invitations import invitation_url
from facilities.models import Facility, Region
from incidents.ambulances.notices import send_notice
from incidents.lifecycle import open_incident
from incidents.models import Incident
from incidents.requests.asking import ask


@pytest.mark.parametrize("is_signed_in", [False, True])
def test_opening_a_messages_link_writes_nothing(is_signed_in, client, make_user, rf):
    region, now = Region.objects.create(name="North", slug="north"), timezone.now()
    mercy = Facility.objects.create(name="Mercy", slug="mercy", region=region)
    mercy.contacts.create(name="Desk", email="desk@example.org")
    admin, invited = make_user("admin"), make_user("reporter", facility=mercy)
    invited.set_unusable_password()
    invited.save()
    incident = Incident(name="Fire", region=region, lat=37.5, lon=-77.4)
    open_incident(incident, admin, now)
    ask(admin, [mercy], ["beds.adult_icu"], now + timedelta(hours=1), now)
    send_notice(mercy, admin, now, unit="Medic 1", triage="red", eta_minutes=9)
    send_test(add(admin, "email", "ann@example.org"), now)
    paths = {
        *Message.objects.values_list("path", flat=True),
        *(incident.get_absolute_url(), mercy.get_absolute_url(), reverse("board")),
        invitation_url(rf.get("/"), invited),
        reverse("account_confirm_email", args=[links.make_email_key(admin, "new@example.org")]),
    }
    if is_signed_in:
        client.force_login(admin)
    for path in paths:
        with CaptureQueriesContext(connection) as queries:
            client.head(path, follow=True)
            status = client.get(path, follow=True).status_code
        writes = [q["sql"] for q in queries if re.match("INSERT|UPDATE|DELETE", q["sql"])]
        assert (status, [sql for sql in writes if "django_session" not in sql]) == (200, []), path
