"""A system clock that leaps a year ahead and comes back, by libfaketime."""

import json
import time
from datetime import date, timedelta

import pytest

from harness.authority import HOLDER, Authority
from harness.holder import Holder
from harness.login import REVOKED, assert_refused, log_in
from harness.numbers import croatian
from harness.oathtool import oathtool
from harness.programs import wait_for
from harness.publisher import publishing

DAY = 86400
YEAR = 365 * DAY
# Long enough for each of the server's jobs to take a turn. They go by the monotonic clock.
LEAP_SECONDS = 8
IRREVERSIBLE = (
    "SELECT kind FROM audit_event WHERE kind IN ('phone_revoked', 'phone_suspended', 'right_ended',"
    " 'person_warned', 'person_locked', 'card_ending', 'log_pruned', 'activation_cancelled')"
)
# The test's card expires within 30 days.
AT_ACTIVATION = [("card_ending",)]


@pytest.fixture
def holder(installation, card, tmp_path):
    """Has a phone, an affiliation and a staff right, all of which end within the year."""
    until = ("--until", str(date.today() + timedelta(days=100)))
    installation.command("person", "update", HOLDER, "--affiliation", "guest", *until)
    installation.command("staff", "add", croatian(1), "--role", "auditor", *until)
    with installation.serving():
        holder = Holder(tmp_path / "phone", installation, card)
        installation.mailbox.take("Pixel 8 was added")
        wait_for(lambda: installation.database.query(IRREVERSIBLE), "the card's warning")
    return holder


@pytest.fixture
def publisher(installation, tmp_path_factory):
    """The web server of a second CA, from which its list is fetched."""
    with publishing(Authority(tmp_path_factory.mktemp("ca"), "Second CA")) as publisher:
        options = ("--crl", f"{publisher.url}/DER", "--any-policy")
        installation.command("trust", "add", publisher.authority.certificate, *options)
        yield publisher


def assert_as_before(installation, holder, mails):
    assert installation.database.query(IRREVERSIBLE) == AT_ACTIVATION
    assert installation.database.query("SELECT count(*) FROM outbox") == mails
    assert len(json.loads(installation.command("--json", "staff", "list"))) == 1
    assert installation.party.verify(holder.fresh_code())[0] == 200


def test_a_running_server_keeps_its_time_through_a_leap(installation, holder, card, clock):
    mails = installation.database.query("SELECT count(*) FROM outbox")
    # During the leap, the server would not follow a skip.
    clock.next_step()
    with installation.serving():
        clock.set_error(YEAR)
        time.sleep(LEAP_SECONDS)
        meanwhile = installation.party.verify(holder.present_code())
        assert installation.database.query(IRREVERSIBLE) == AT_ACTIVATION
        assert meanwhile[0] == 200
        assert 'id="delete-phone"' in log_in(installation, card)[1]
        clock.set_error(0)

        assert_as_before(installation, holder, mails)
    assert "clock has leapt" in installation.log.read_text()


def test_a_server_that_starts_a_year_ahead_does_nothing_for_good(
    installation, holder, publisher, clock
):
    mails = installation.database.query("SELECT count(*) FROM outbox")
    stolen = publisher.authority.issue("stolen")
    clock.set_error(YEAR)
    with installation.serving():
        time.sleep(LEAP_SECONDS)
        assert installation.database.query(IRREVERSIBLE) == AT_ACTIVATION
        # The phone has taken its time from the server.
        clock.next_step()
        ahead = oathtool(holder.seed(), clock.now() + YEAR)
        assert installation.party.verify(ahead)[0] == 200
        said = installation.failure("check")
        assert "clock: it has leapt" in said
        publisher.authority.revoke(stolen)
        lists = "SELECT id FROM audit_event WHERE kind = 'crl_loaded'"
        before = installation.database.query(lists)

        clock.set_error(0)

        wait_for(lambda: installation.database.query(lists) != before, "the new list")
        assert_refused(log_in(installation, stolen), *REVOKED)
        assert_as_before(installation, holder, mails)

    clock.set_error(3 * DAY)
    installation.command("rp", "add", "Later")
    clock.set_error(0)
    since, until = (str(date.today() + timedelta(days=days)) for days in (2, 5))
    export = installation.command("audit", "export", "--since", since, "--until", until)
    assert json.loads(export.splitlines()[0])["kind"] == "party_added"


def test_a_stall_of_minutes_holds_no_job_back_for_good(installation, clock):
    def noted():
        return installation.database.query("SELECT noted_at FROM clock")

    with installation.serving():
        before = noted()
        clock.set_error(40)
        time.sleep(3)
        clock.set_error(330)
        wait_for(lambda: noted() != before, "the time to be noted")


def test_after_a_long_pause_the_operator_confirms_the_time(installation, holder, clock):
    clock.set_error(YEAR)
    revoked = "SELECT kind FROM audit_event WHERE kind = 'person_warned'"
    with installation.serving():
        assert "it has leapt" in installation.failure("check")
        installation.command("lifecycle")
        assert installation.database.query(revoked)
        assert "it has leapt" not in installation.failure("check")
