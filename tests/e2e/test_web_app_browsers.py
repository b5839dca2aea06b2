"""The web app's main job by link and PIN, in Firefox and WebKit.

Firefox hangs under libfaketime, so these browsers keep the real time. The clock skips just before
the app asks the issuer something, and the app takes its time from the answer.
"""

import re

import pytest

from harness.party import Request
from harness.portal_client import logged_in
from harness.programs import wait_for
from harness.web_app import PIN
from harness.webdriver import firefox, webkit

pytestmark = [pytest.mark.slow, pytest.mark.parametrize("engine", ["sqlite"])]


def type_pin(window, screen):
    for digit in PIN:
        window.tap(f"#{screen} [data-key='{digit}']")


def shown_code(window):
    wait_for(lambda: re.search(r"Valid for ([5-9]|\d\d) s", window.text("#countdown")), "a code")
    return window.text("#digits")


@pytest.mark.parametrize("browser", [firefox, webkit])
def test_from_the_link_to_the_deletion(issuer, card, clock, tmp_path, browser):
    with browser(tmp_path) as window, logged_in(issuer, card) as portal:
        window.driver.get(portal.request_link())
        window.tap("#by-pin")
        type_pin(window, "new-pin")
        clock.next_step()
        type_pin(window, "repeat-pin")
        portal.confirm(shown_code(window))
        window.see("#ready")

        window.driver.get("about:blank")
        clock.next_step()
        payment = Request(issuer.party, "Pay <b>120 EUR</b>")
        window.driver.get(f"{issuer.url}/app/")
        window.see("#news")
        type_pin(window, "lock")
        assert window.text("#approval-text") == "Pay <b>120 EUR</b>"
        window.see("#number").send_keys(payment.number)
        window.tap("#approve")
        window.tap("#approved #done")
        assert payment.outcome()[0] == 200
        assert issuer.party.verify(shown_code(window))[0] == 200

        portal.delete_phone()
        window.see("#ended")


def test_a_private_window_is_told_so(issuer, tmp_path):
    with firefox(tmp_path, is_private=True) as window:
        window.driver.get(f"{issuer.url}/app/")
        assert window.text("h1") == "Leave the private window"
