"""The web app's main job and its screens, in Chromium."""

import json

import pytest
from playwright.sync_api import expect

from harness.authority import HOLDER
from harness.axe import violations
from harness.holder import mistyped
from harness.party import Request
from harness.passkeys import PhoneLock
from harness.portal_client import logged_in
from harness.programs import run, tool, wait_for
from harness.push_service import open_push_service
from harness.screen import open_screen
from harness.web_app import WebApp, camera_flags, film_qr_code, open_app

MARKUP = 'Pay <b>120 EUR</b> to <img src=x onerror="alert(1)">\n& Sons'

pytestmark = pytest.mark.parametrize("engine", ["sqlite"])


@pytest.fixture
def push(installation):
    with open_push_service(installation.data / "tls") as service:
        installation.configure(web_push_hosts=[service.host], issuer_name="Example ID")
        yield service


def has_subscription(installation):
    return installation.database.query("SELECT 1 FROM credential WHERE sealed_push_address NOTNULL")


def deliver(page, origin, content):
    """Hands a decrypted message to the service worker, as the browser's push client does."""
    session, found = page.context.new_cdp_session(page), []
    session.on(
        "ServiceWorker.workerRegistrationUpdated", lambda e: found.extend(e["registrations"])
    )
    session.send("ServiceWorker.enable")
    wait_for(lambda: page.wait_for_timeout(50) or found, "the service worker")
    message = {"origin": origin, "registrationId": found[0]["registrationId"]}
    session.send("ServiceWorker.deliverPushMessage", message | {"data": json.dumps(content)})


def test_from_the_camera_to_the_deletion(
    installation, card, push, chromium, other_chromium, tmp_path
):
    film = tmp_path / "camera.mjpeg"
    trusting = {"SSL_CERT_FILE": str(installation.tls_ca)}
    for browser in (chromium, other_chromium):
        browser.trust(installation.tls_ca)

    with other_chromium.open(width=360, height=700) as hardware, open_screen(tmp_path) as screen:
        lock = PhoneLock(hardware)
        with (
            installation.serving(**trusting),
            logged_in(installation, card) as portal,
            open_app(chromium, installation, flags=camera_flags(film), **screen.environment) as app,
        ):
            hardware.goto(f"{installation.url}/help")
            context = app.page.context
            lock.lend_to(app.page)
            push.serve(context)
            context.grant_permissions(["camera", "notifications", "clipboard-read"])
            portal.request_link()
            film_qr_code(portal.qr_code(), film)

            app.start("welcome")
            session = context.new_cdp_session(app.page)
            app.wait_until_stored()
            assert session.send("Page.getInstallabilityErrors")["installabilityErrors"] == []
            app.tap("scan", "protection")
            assert app.page.get_attribute(".actions button", "id") == "by-biometrics"
            app.tap("by-biometrics", "pending")
            portal.confirm(app.code())
            app.see("ready")
            assert installation.party.verify(app.code())[1]["level"] == "substantial"

            wait_for(
                lambda: app.page.wait_for_timeout(50) or has_subscription(installation), "push"
            )
            app.page.goto("about:blank")
            payment = Request(installation.party, MARKUP)
            content = push.take()
            assert content == {"type": "approval"}
            with context.expect_page() as opened:
                deliver(app.page, installation.url, content)
                screen.click_notification()
            app = WebApp(opened.value, installation)
            app.see("news")
            app.tap("unlock", "approval")
            assert app.page.text_content("#approval-text") == MARKUP
            expect(app.page.locator("#approval-text *")).to_have_count(0)
            app.page.fill("#number", payment.number)
            app.tap("approve", "approved")
            assert payment.outcome()[0] == 200

        with open_app(chromium, installation) as app:
            lock.lend_to(app.page)
            app.page.context.set_offline(True)
            app.start("lock")
            app.tap("unlock", "offline")
            code = app.code()

            with installation.serving(), logged_in(installation, card) as portal:
                assert installation.party.verify(code)[0] == 200
                app.page.context.set_offline(False)
                expect(app.page.locator("#offline")).to_be_hidden()
                portal.delete_phone()
                app.see("ended")
                app.tap("done", "welcome")


def test_the_portal_leads_to_the_app_and_back_to_an_unfinished_activation(portal, issuer, tmp_path):
    portal.log_in()
    portal.submit("activate")
    portal.see("web-app")
    assert violations(portal.page) == []
    portal.page.locator("#install-qr").screenshot(path=tmp_path / "install.png")
    assert run(tool("zbarimg"), "-q", "--raw", tmp_path / "install.png") == f"{issuer.url}/app/\n"

    portal.declare()
    portal.visit("/phones", "unfinished")
    assert violations(portal.page) == []
    portal.follow("#continue-activation", "qr")


def test_a_subscription_that_has_ended_is_forgotten(installation, card, push, chromium):
    chromium.trust(installation.tls_ca)
    with (
        installation.serving(SSL_CERT_FILE=str(installation.tls_ca)),
        logged_in(installation, card) as portal,
        open_app(chromium, installation) as app,
    ):
        push.serve(app.page.context)
        app.activate_by_pin(portal)
        app.see("notify")
        app.page.context.grant_permissions(["notifications"])
        app.page.click("#notify")
        wait_for(lambda: app.page.wait_for_timeout(50) or has_subscription(installation), "push")

        push.status = 410
        Request(installation.party, "Pay")

        wait_for(lambda: not has_subscription(installation), "the subscription's end")


def test_the_code_is_copied_and_locked_away_when_the_app_leaves_the_screen(active_app, issuer):
    app = active_app
    app.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    code = app.code()
    app.page.click("#copy")
    expect(app.page.locator("#copy")).to_have_text("Copied")
    assert app.page.evaluate("navigator.clipboard.readText()") == code

    app.leave_and_return()

    app.see("lock")
    assert code not in app.page.text_content("body")
    app.type_pin("161803")
    app.expect_problem("Wrong PIN. Tries left: 9")
    app.page.context.set_offline(True)
    app.type_pin()
    app.expect_problem("could not be reached")
    app.leave_and_return()
    expect(app.page.locator("#news")).to_contain_text("the PIN needs a network")
    app.page.context.set_offline(False)
    app.unlock()


def test_requests_arrive_by_themselves_and_are_answered(active_app, issuer):
    app = active_app

    def ask(text):
        request = Request(issuer.party, text)
        app.tap(f"request-{request.id}", "approval")
        return request

    payment = ask("Pay 1 EUR")
    later = Request(issuer.party, "Pay 2 EUR")
    app.page.fill("#number", mistyped(payment.number)[3:])
    app.page.click("#approve")
    app.expect_problem("not the number")
    expect(app.page.locator("#approval-text")).to_have_text("Pay 1 EUR")
    app.page.fill("#number", payment.number)
    app.page.dblclick("#approve")
    app.see("approved")
    assert payment.outcome()[0] == 200

    app.tap("done", "code")
    app.tap(f"request-{later.id}", "approval")
    app.page.go_back()
    app.tap(f"request-{later.id}", "approval")
    app.tap("decline", "declined")
    app.tap("done", "code")
    stranger = ask("Pay 3 EUR")
    app.tap("not-me", "reported")
    assert [each.outcome()[1]["reason"] for each in (later, stranger)] == ["declined", "not_me"]


@pytest.mark.extended
def test_the_settings_change_the_protection_refill_and_sign_off(active_app, issuer):
    app = active_app
    lock = PhoneLock(app.page)
    for _ in range(5):
        issuer.party.verify(mistyped(app.code()))
    app.tap("settings", "settings-list")
    app.tap("wrong-codes", "allowances")
    expect(app.page.locator("li")).to_contain_text("Example BankTakes no code for")
    app.tap("refill", "no-wrong-codes")
    app.tap("back", "settings-list")

    app.tap("to-pin", "present-pin")
    app.type_pin()
    app.see("new-pin")
    app.type_pin("123456")
    app.expect_problem("too easy to guess")
    app.choose_pin("314159")
    app.see("pin-changed")
    app.tap("done", "code")
    app.tap("settings", "settings-list")
    app.tap("to-biometrics", "present-pin")
    app.type_pin("314159")
    app.see("biometrics-on")

    app.start("lock")
    app.tap("unlock", "code")
    assert issuer.party.verify(app.code())[0] == 200
    app.tap("lock-now", "lock")
    lock.recognise_owner(False)
    app.page.click("#unlock")
    app.expect_problem("did not confirm that it is you")
    app.tap("forgot", "sign-off")
    app.tap("confirm", "signed-off")
    issuer.mailbox.take("My phone was removed in its app")
    app.tap("done", "welcome")
    app.page.click("#language-hr")
    expect(app.page.locator("h1")).to_have_text("Dodajte ovaj mobitel")
    app.page.reload()
    expect(app.page.locator("html")).to_have_attribute("lang", "hr")


@pytest.mark.extended
def test_it_says_when_it_is_suspended_and_after_the_tenth_wrong_pin(active_app, issuer):
    app = active_app
    issuer.command("person", "suspend", HOLDER, "--reason", "Stolen")
    app.see("not-accepted")
    app.tap("lock-now", "suspended")
    issuer.command("person", "lift", HOLDER)
    app.see("lock")

    for left in range(9, 0, -1):
        app.type_pin("161803")
        app.expect_problem(f"Tries left: {left}")
    app.type_pin("161803")

    app.see("too-many-pins")
    assert "ten times" in issuer.mailbox.take("My phone has stopped working")
