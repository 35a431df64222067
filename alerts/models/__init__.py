"""This package holds the models of alerts."""

from .gateway import SmsGateway
from .outbox import Channel, Destination, Message, Topic
from .subscription import Condition, Subscription
from .suspension_notice import SuspensionNotice

__all__ = [
    "Channel",
    "Condition",
    "Destination",
    "Message",
    "SmsGateway",
    "Subscription",
    "SuspensionNotice",
    "Topic",
]
