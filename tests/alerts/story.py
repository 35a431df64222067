"""Follow one subscriber's alerts through a series of reports."""

from datetime import timedelta

from alerts.models import Message, Subscription
from alerts.rules.subscribing import subscribe
from alerts.rules.watching import handle_changes, sweep
from reports.models import Document
from reports.undo import void_document
from tests.reporting import at, send

DIVERTING = {"ed.traffic": {"status": "closed", "reason": "CT down"}}
OPEN = {"ed.traffic": {"status": "normal"}}


class Story:
    """A subscriber and a clock. Each step gives the subjects of the alerts that it made."""

    def __init__(self, user):
        self.user, self.now, self.seen = user, at(8), set()

    def follow(self, rule, destinations=(), **options):
        subscribe(Subscription(user=self.user, rule=rule, **options), self.now, destinations)

    def report(self, readings, names=("Mercy",), age=timedelta(0)):
        self.now += timedelta(minutes=1)
        when = self.now - age
        send(*({"name": n, "reported_at": when, "readings": readings} for n in names), now=self.now)
        handle_changes(self.now)
        return self.news()

    def wait(self, **time):
        self.now += timedelta(**time)
        sweep(self.now)
        return self.news()

    def news(self):
        new = list(Message.objects.exclude(pk__in=self.seen))
        self.seen |= {message.pk for message in new}
        return sorted(message.subject for message in new)


def undo_last(story):
    void_document(Document.objects.filter(voided_at=None).latest("pk"), None, story.now)
    handle_changes(story.now)
    return story.news()
