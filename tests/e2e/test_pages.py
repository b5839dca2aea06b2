"""The pages beside the journey, and the checks that every page is put through."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.parametrize("engine", ["sqlite"])


def test_the_open_pages_fit_a_phone_and_load_without_errors(portal):
    for path, landmark, heading in [
        ("/help", "lost", "Help"),
        ("/terms", "main", "Terms of use"),
    ]:
        portal.visit(path, landmark)
        expect(portal.page.locator("h1")).to_have_text(heading)


def test_the_policy_stops_an_inline_script_and_the_check_notices(portal):
    portal.visit("/", "log-in")
    with portal.page.expect_console_message(lambda message: "policy violation" in message.text):
        portal.page.evaluate("""() => document.head.append(
            Object.assign(document.createElement("script"), {text: "window.ran = true"}))""")
    assert portal.page.evaluate("window.ran") is None
    with pytest.raises(AssertionError):
        portal.check()


def test_the_check_notices_a_page_that_is_too_wide(portal):
    portal.visit("/", "log-in")
    portal.page.evaluate("document.querySelector('h1').style.width = '400px'")
    with pytest.raises(AssertionError, match="scrolls sideways"):
        portal.check()
