"""Operators hear of a revocation list before it goes stale."""

import json
import time
from datetime import UTC, datetime, timedelta

from harness.authority import Authority
from harness.installation import Installation
from harness.mailbox import open_mailbox
from harness.programs import TIMEOUT_SECONDS


def test_the_log_warns_in_the_lists_last_hour(tmp_path_factory):
    authority = Authority(tmp_path_factory.mktemp("authority"), "Example Citizen CA")
    authority.publish(minutes=30)
    with open_mailbox() as mailbox:
        installation = Installation(tmp_path_factory.mktemp("issuer"), "sqlite", authority, mailbox)
        (listed,) = json.loads(installation.command("trust", "list", "--json"))
        left = datetime.fromisoformat(listed["crl_good_until"]) - datetime.now(UTC)
        assert timedelta(0) < left <= timedelta(minutes=30)

        words = f'cards of "Example Citizen CA" fail from {listed["crl_good_until"]}'
        warning = json.dumps(words).strip('"')
        with installation.serving():
            deadline = time.monotonic() + TIMEOUT_SECONDS
            while warning not in installation.log.read_text() and time.monotonic() < deadline:
                time.sleep(0.05)
    assert warning in installation.log.read_text()
