"""Store what a poll fetched, and record on the feed how it went and when it is next due."""

import logging
from datetime import datetime
from typing import Any
from urllib.parse import unquote, urlsplit

from django.utils.translation import ngettext

from reports.formats.report import Finding
from reports.intake import Hints, Receipt, receive
from reports.intake.empty_feeds import NO_READINGS
from reports.intake.layouts import load_feed_layout
from reports.models import Feed, HeldReport

from . import schedule
from .fetching import Fetched, FetchError

logger = logging.getLogger(__name__)

FeedFields = dict[str, Any]


def record(feed: Feed, outcome: Fetched | FetchError, started_at: datetime, now: datetime) -> None:
    """Store a poll's document, record its success or failure, and end the feed's lease.

    A feed is failing from the first poll that fetches no document, or one that gives no reading,
    until one succeeds. Nothing is done if the lease has passed to another poll, or been revoked.
    """
    leased = Feed.objects.filter(pk=feed.pk, lease=feed.lease)
    if isinstance(outcome, FetchError):
        fields = _build_failure_fields(feed, outcome, now)
    elif outcome.content is None:
        fields = _build_success_fields(feed, started_at, now)
    elif leased.exists():
        name = unquote(urlsplit(feed.url).path.rpartition("/")[2])
        hints = Hints(layout=load_feed_layout(feed))
        receipt = receive(outcome.content, feed.source, now, name=name, hints=hints)
        fields = _build_receipt_fields(feed, outcome, receipt, started_at, now)
    else:
        return
    leased.update(lease=None, leased_until=None, **fields)


def _build_receipt_fields(
    feed: Feed, fetched: Fetched, receipt: Receipt, started_at: datetime, now: datetime
) -> FeedFields:
    # Without validators the next poll gets the document whole, and tries it afresh.
    fields: FeedFields = {"last_content_at": now, "etag": "", "last_modified": ""}
    if receipt.failed or receipt.has(NO_READINGS):
        error = FetchError(_describe_failure(feed, receipt), answered=True)
        return fields | _build_failure_fields(feed, error, now)
    # Held reports that an admin has since matched count as unchanged, yet are the first data.
    if receipt.accepted or (receipt.unchanged and not feed.last_data_at):
        fields["last_data_at"] = now
    if not (receipt.held or receipt.rejected or receipt.has("new-headings")):
        fields |= {"etag": fetched.etag, "last_modified": fetched.last_modified}
    elif problem := _describe_problem(feed, receipt) or _quote_finding(receipt, "new-headings"):
        fields |= {"last_error": problem, "last_error_at": now}
    return fields | _build_success_fields(feed, started_at, now)


def _describe_failure(feed: Feed, receipt: Receipt) -> str:
    """Return why a document gave no reading."""
    problem = _describe_problem(feed, receipt)
    if receipt.failed:
        return problem
    return f"{_quote_finding(receipt, NO_READINGS)} {problem}".strip()


def _quote_finding(receipt: Receipt, code: str) -> str:
    """Return the text of the first finding with this code, or "" if there is none."""
    return next((_to_text(finding) for finding in receipt.findings if finding.code == code), "")


def _to_text(finding: Finding) -> str:
    return "".join(filter(str.isprintable, str(finding)))


def _describe_problem(feed: Feed, receipt: Receipt) -> str:
    """Return the first error, or how many reports are held. Dismissed reports do not count."""
    for finding in receipt.findings:
        if finding.level == "error":
            return _to_text(finding)
    held = HeldReport.objects.filter(source=feed.source, facility=None)
    waiting = held.exclude(identity__in=held.filter(dismissed=True).values("identity"))
    count = min(receipt.held, waiting.count())
    message = ngettext(
        "%(count)s report is held until an admin matches it to a facility.",
        "%(count)s reports are held until an admin matches them to facilities.",
        count,
    )
    return message % {"count": count} if count else ""


def _build_success_fields(feed: Feed, started_at: datetime, now: datetime) -> FeedFields:
    due_at = schedule.after_success(feed.every, started_at)
    return {"failures": 0, "last_contact_at": now, "due_at": due_at}


def _build_failure_fields(feed: Feed, error: FetchError, now: datetime) -> FeedFields:
    """Return the fields that mark a feed as failing and schedule its retry."""
    if not feed.is_failing:
        logger.warning('The feed "%s" is failing: %s', feed, error)
    failures = feed.failures + 1
    return {
        "failures": failures,
        "last_error": str(error),
        "last_error_at": now,
        "last_contact_at": now if error.answered else feed.last_contact_at,
        "due_at": schedule.after_failure(feed.every, failures, now, error.retry_after),
    }
