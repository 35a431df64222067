"""Decide who may still receive a message, which may have waited days since it was written."""

from functools import cache

from django.utils.translation import gettext as _

from accounts.models import Role, User
from facilities.access import reach_of
from facilities.models import Facility
from facilities.reachability import find_current_contacts

from .models import Channel, Message, Topic


def is_staff_of(facility: Facility, user: User | None, email: str) -> bool:
    """Return whether the user, or else the owner of the address, may answer for the facility."""
    if user is None and email:
        if email.lower() in {each.email.lower() for each in find_current_contacts([facility])}:
            return True
        user = User.objects.filter(email__iexact=email).first()
    return user is not None and reach_of(user, Role.REPORTER).covers(facility)


def find_refusal(message: Message) -> str:
    """Return why the recipient may not have the message, or "" if they may have some of it."""
    user = message.user
    if user and not user.is_active:
        return _("Its user's account is closed.")
    if facility := message.staff_of:
        if facility.retired_at:
            return _("The facility is retired.")
        if not is_staff_of(facility, user, message.address):
            return _("The recipient is no longer a contact or a reporter of the facility.")
    elif user and message.kind != "test":
        is_to_account = message.channel == Channel.EMAIL and not message.destination_id
        if is_to_account and message.is_alert and message.address.lower() != user.email.lower():
            return _("Its user's email address has changed.")
        if not find_permitted_topics(message, user):
            return _("Its user no longer has access to what it is about.")
    return ""


def find_permitted_topics(message: Message, user: User) -> list[Topic]:
    """Return the topics of the message that the user may see today."""

    @cache
    def find_hidden_ids(role: str) -> set[int] | None:
        """Return the ids of the facilities out of reach, or `None` if the role is held nowhere."""
        reach = reach_of(user, Role(role))
        outside = Facility.objects.exclude(pk__in=reach.facilities())
        return set(outside.values_list("pk", flat=True)) if reach else None

    retired = set(Facility.objects.exclude(retired_at=None).values_list("pk", flat=True))

    def is_permitted(topic: Topic) -> bool:
        hidden, ids = find_hidden_ids(topic["role"]), topic["facility_ids"]
        is_obsolete = bool(ids) and retired.issuperset(ids)
        return hidden is not None and hidden.isdisjoint(ids) and not is_obsolete

    return [topic for topic in _get_topics(message) if is_permitted(topic)]


def _get_topics(message: Message) -> list[Topic]:
    """Return the message's topics, or stand-ins if it was posted without any."""
    if message.topics:
        return list(message.topics)
    # An alert's text names each of its facilities. Other messages only list theirs, and the
    # webhook leaves those that are out of reach off the list.
    ids = message.facility_ids
    groups = [ids] if message.is_alert or not ids else [[pk] for pk in ids]
    return [Topic(sentence="", role=Role.VIEWER, facility_ids=group) for group in groups]
