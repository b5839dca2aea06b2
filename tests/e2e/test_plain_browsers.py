"""An activation needs neither JavaScript nor a mouse."""

import pytest
from playwright.sync_api import expect

from harness.keyboard import Keyboard
from harness.portal import Portal

pytestmark = [pytest.mark.parametrize("engine", ["sqlite"]), pytest.mark.slow]


def test_an_activation_with_javascript_off(issuer, card, chromium, phone):
    chromium.insert(card, issuer.card_url, issuer.tls_ca)
    with chromium.open(width=360, height=740, scripts=False) as page:
        fetched = set()
        page.on("request", lambda request: fetched.add(request.resource_type))
        portal = Portal(page, issuer)
        portal.log_in()
        phone.scan(portal.request_link(), "Phone")
        portal.follow("#scanned", "first-code")
        portal.confirm(phone.fresh_code())
    assert [each["standing"] for each in phone.sync()] == ["active"]
    assert "stylesheet" in fetched and not fetched & {"script", "fetch"}


def test_an_activation_with_the_keyboard_alone(issuer, portal, phone):
    page, keyboard = portal.page, Keyboard(portal.page)
    portal.visit("/", "log-in")
    keyboard.enter("#log-in")
    keyboard.enter("#accept-terms button")
    keyboard.enter("#activate button")
    keyboard.enter("#activate button")

    keyboard.enter("#code")
    expect(page.locator("#mistakes")).to_be_focused()
    keyboard.enter("#code", issuer.mailbox.take_code())

    keyboard.tab_to("#activation-link")
    phone.scan(page.get_attribute(":focus", "href"), "Phone")
    expect(page.locator("#first-code #code")).to_be_focused()
    keyboard.type_line(phone.fresh_code())
    portal.see("activated")
    assert [each["standing"] for each in phone.sync()] == ["active"]


def test_the_keyboard_notices_a_focus_that_cannot_be_seen(portal):
    portal.visit("/", "log-in")
    portal.page.evaluate("document.querySelector('#log-in').style.outline = 'none'")
    with pytest.raises(AssertionError, match=r'cannot be seen on <a id="log-in"'):
        Keyboard(portal.page).tab_to("#log-in")
