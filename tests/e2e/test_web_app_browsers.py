"""The web app's main job by link and PIN, in Firefox and WebKit."""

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


def unused_code(window, issuer):
    wait_for(lambda: re.search(r"Valid for ([5-9]|\d\d) s", window.text("#countdown")), "a code")
    issuer.database.query("UPDATE seed SET last_step = last_step - 1")
    return window.text("#digits")


@pytest.mark.parametrize("browser", [firefox, webkit])
def test_from_the_link_to_the_deletion(issuer, card, tmp_path, browser):
    with browser(tmp_path) as window, logged_in(issuer, card) as portal:
        window.driver.get(portal.request_link())
        window.tap("#by-pin")
        type_pin(window, "new-pin")
        type_pin(window, "repeat-pin")
        portal.confirm(unused_code(window, issuer))
        window.see("#ready")

        window.driver.get("about:blank")
        payment = Request(issuer.party, "Pay <b>120 EUR</b>")
        window.driver.get(f"{issuer.url}/app/")
        window.see("#news")
        type_pin(window, "lock")
        assert window.text("#approval-text") == "Pay <b>120 EUR</b>"
        window.see("#number").send_keys(payment.number)
        window.tap("#approve")
        window.tap("#approved #done")
        assert payment.outcome()[0] == 200
        assert issuer.party.verify(unused_code(window, issuer))[0] == 200

        portal.delete_phone()
        window.see("#ended")


def test_a_private_window_is_told_so(issuer, tmp_path):
    with firefox(tmp_path, is_private=True) as window:
        window.driver.get(f"{issuer.url}/app/")
        assert window.text("h1") == "Leave the private window"
