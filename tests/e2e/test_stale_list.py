"""Operators hear of a revocation list before it goes stale."""

import json
from datetime import UTC, datetime, timedelta

from harness.installation import Installation
from harness.mailbox import open_mailbox
from harness.programs import wait_for


def test_the_log_warns_in_the_lists_last_hour(authority, clock, tmp_path):
    authority.publish(minutes=30)
    with open_mailbox() as mailbox:
        installation = Installation(tmp_path, "sqlite", authority, mailbox, clock)
        (listed,) = json.loads(installation.command("trust", "list", "--json"))
        left = datetime.fromisoformat(listed["crl_good_until"]) - datetime.now(UTC)
        assert timedelta(0) < left <= timedelta(minutes=30)

        words = f'cards of "Example Citizen CA" fail from {listed["crl_good_until"]}'
        warning = json.dumps(words).strip('"')
        with installation.serving():
            wait_for(lambda: warning in installation.log.read_text(), "the warning")
