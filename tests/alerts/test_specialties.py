from datetime import timedelta

import pytest

from facilities.models import Facility
from tests.alerts.story import undo_last

STROKE = "service.stroke"
WORKING = {STROKE: {"ok": True}}


def diverted(story, minutes, key=STROKE):
    until = story.now + timedelta(minutes=minutes)
    return {key: {"ok": False, "description": "No neurologist", "until": until}}


@pytest.mark.parametrize("rules", [["diversion"], ["service_red"], ["diversion", "service_red"]])
def test_a_specialty_diversion_makes_one_alert_at_its_start_and_one_at_its_end(story, rules):
    for rule in rules:
        story.follow(rule)
    assert story.report(WORKING) == []
    [started] = story.report(diverted(story, 60))
    assert started.startswith("Mercy: Stroke")
    assert "went on diversion: No neurologist, until" in started
    assert story.report(diverted(story, 120)) == []
    [ended] = story.report(WORKING)
    assert ended.endswith(": Available")
    assert story.wait(minutes=20) == []


def test_each_specialty_has_an_alert_of_its_own(story):
    story.follow("diversion")
    assert len(story.report(diverted(story, 60))) == 1
    [trauma] = story.report(diverted(story, 60, "trauma.adult"))
    assert "trauma" in trauma.lower()
    assert len(story.report({"trauma.adult": {"ok": True}})) == 1


def test_a_service_that_is_down_without_an_end_neither_starts_nor_ends_a_diversion(story):
    story.follow("diversion")
    assert story.report({STROKE: {"ok": False}}) == []
    assert story.report(WORKING) == []
    assert len(story.report(diverted(story, 60))) == 1
    assert story.report({STROKE: {"ok": False}}) == []
    assert story.report({STROKE: {"unrecognized": "Code Zebra"}}) == []
    assert len(story.report(WORKING)) == 1


def test_expiry_is_no_all_clear_and_a_later_diversion_is_news(story):
    story.follow("diversion")
    story.report(diverted(story, 30))
    assert story.wait(hours=1) == []
    [alert] = story.report(diverted(story, 30))
    assert "went on diversion" in alert


def test_a_specialty_diversion_warns_before_it_expires(story):
    story.follow("expiring")
    assert story.report(diverted(story, 60)) == []
    assert story.wait(minutes=40) == []
    [warning] = story.wait(minutes=5)
    assert warning.startswith("Stroke")
    assert "the diversion at Mercy is about to expire" in warning
    [extended] = story.report(diverted(story, 120))
    assert extended.endswith("was extended")
    assert len(story.wait(minutes=110)) == 1
    assert story.wait(minutes=30) == []
    [ended] = story.report(WORKING)
    assert ended.endswith("has ended")


def test_a_new_subscriber_hears_only_the_end_of_a_running_one(story):
    story.report(diverted(story, 60))
    story.follow("diversion")
    assert story.wait(minutes=1) == []
    assert len(story.report(WORKING)) == 1


def test_an_undo_withdraws_the_alert(story):
    Facility.objects.create(name="Mercy", slug="mercy")
    story.follow("diversion")
    [alert] = story.report(diverted(story, 60))
    assert undo_last(story) == [f"Withdrawn, because its report was undone: {alert}"]
    assert story.wait(minutes=1) == []
