"""The demo, in the terminal and on its page.

The README's picture is the `demo.png` that this leaves in the folder named by TEST_SCREENSHOTS.
"""

import re
import signal

import pytest
from playwright.sync_api import expect

from harness.chromium import keep_screenshot, watch_errors
from harness.programs import built, run, running
from harness.web_app import PIN, fresh_code

SIX_DIGITS = re.compile(r"\b\d{6}\b")


@pytest.fixture
def demo(tmp_path, clock):
    """The process, whose temporary files lie beside its log, and the address of its page."""
    log = tmp_path / "demo.log"
    command = (built("cardpass-demo"), "--port", "0")
    with running(*command, log=log, ready="Ctrl-C", **clock.variables) as process:
        yield process, re.search(r"by hand at (\S+)", log.read_text())[1]


@pytest.fixture
def desk(demo, chromium):
    with chromium.open(width=1280, height=800) as page:
        page.goto(demo[1])
        yield page


def add_the_phone(desk, clock):
    portal, phone = desk.frame_locator("#portal"), desk.frame_locator("#phone")
    portal.locator("#log-in").click()
    # The run in the terminal has accepted the terms.
    portal.get_by_role("button", name="Add a phone").click()
    portal.get_by_role("button", name="Confirm and send me the code").click()
    mail = desk.locator("#inbox article", has_text="Your code for adding a phone")
    portal.locator("#email-code [name=code]").fill(SIX_DIGITS.search(mail.inner_text())[0])
    portal.locator("#email-code button").click()
    expect(portal.locator("#qr")).to_be_visible()
    expect(portal.locator("#qr")).not_to_have_js_property("naturalWidth", 0)

    desk.click("#scan")
    phone.locator("#phone-name").fill("Ana’s phone")
    phone.locator("#by-pin").click()
    for screen in ("new-pin", "repeat-pin"):
        for digit in PIN:
            phone.locator(f"#{screen} [data-key='{digit}']").click()
    expect(portal.locator("#first-code")).to_be_visible()
    first = fresh_code(phone.locator("#digits"), clock)
    portal.locator("#first-code [name=code]").fill(first)
    portal.locator("#first-code button").click()
    expect(portal.locator("#activated")).to_contain_text("Ana’s phone is ready")


def log_in_at_the_bank(desk, code):
    desk.fill("#bank [name=code]", code)
    desk.click("#bank button")
    return desk.locator("#bank-says")


def test_the_run_in_the_terminal_succeeds():
    output = run(built("cardpass-demo"), "--once")
    assert re.search(
        r'"accepted": ?true.*replayed.*receipt.*One unlock.*no_cred', output, re.DOTALL
    )


def test_ctrl_c_stops_it_and_removes_its_data(demo, desk, tmp_path):
    process, _ = demo
    expect(desk).to_have_title("Cardpass demo")
    assert list(tmp_path.rglob("master.key"))
    process.send_signal(signal.SIGINT)
    assert process.wait(timeout=10) == 0
    assert [path.name for path in tmp_path.iterdir()] == ["demo.log"]


def test_the_whole_job_by_hand(desk, clock):
    errors, portal = watch_errors(desk), desk.frame_locator("#portal")
    phone = desk.frame_locator("#phone")
    desk.reload()
    add_the_phone(desk, clock)

    second = fresh_code(phone.locator("#digits"), clock)
    expect(log_in_at_the_bank(desk, second)).to_have_text("Welcome. You are logged in.")
    desk.set_viewport_size({"width": 1440, "height": 900})
    keep_screenshot(desk, "demo")
    desk.set_viewport_size({"width": 1280, "height": 800})
    expect(log_in_at_the_bank(desk, second)).to_contain_text("That code has been used")

    desk.click("#pay button")
    phone.locator("#requests button").click()
    expect(phone.locator("#approval-text")).to_have_text("Pay 120.00 EUR to Example Shop")
    expect(desk.locator("#bank-says")).to_be_in_viewport(ratio=1)
    phone.locator("#number").fill(re.search(r"\d{3}", desk.inner_text("#bank-says"))[0])
    phone.locator("#approve").click()
    expect(desk.locator("#bank-says")).to_contain_text("Paid.")

    portal.locator("#log-out button").click()
    portal.locator("#onward").click()
    portal.locator("#log-in-scan").click()
    expect(portal.locator("#login-qr")).to_be_visible()
    desk.click("#scan")
    expect(phone.locator("#approval-text")).to_contain_text("Log in to")
    phone.locator("#approve").click()

    portal.locator("#delete-phone button").click()
    portal.locator("#confirm-delete button").click()
    expect(portal.locator("#own-phone-deleted")).to_be_visible()
    expect(log_in_at_the_bank(desk, second)).to_have_text("This person has no active phone.")
    expect(phone.locator("#ended")).to_be_visible()
    assert errors == []


@pytest.mark.extended
def test_links_and_downloads_work_and_the_phone_stops_with_its_card(desk, clock):
    portal, phone = desk.frame_locator("#portal"), desk.frame_locator("#phone")
    add_the_phone(desk, clock)
    portal.get_by_role("link", name="My data").click()
    with desk.expect_download() as download:
        portal.locator("a[href='/data/download']").click()
    assert "HR-12345678903" in download.value.path().read_text()
    desk.locator("#inbox a[href^='/not-me/']").first.click()
    expect(portal.locator("h1")).to_contain_text("Suspend")

    desk.click("#revoke")

    expect(phone.locator("#ended")).to_be_visible()
    expect(desk.locator("#inbox")).to_contain_text("has been cancelled")


def test_each_bad_card_in_the_reader_is_refused_for_its_own_reason(desk):
    portal = desk.frame_locator("#portal")
    for card, refusal in [
        ("signing", "for_signing"),
        ("expired", "expired"),
        ("revoked", "revoked"),
        ("untrusted", "untrusted"),
        ("none", "no_certificate"),
    ]:
        with desk.expect_response("**/desk/card"):
            desk.select_option("#choice", card)
        portal.locator("main a.button:not(.secondary)").click()
        expect(portal.locator(f"#card-{refusal}")).to_be_visible()
