"""A way through every page and every form of the portal, with long names."""

import json
from contextlib import contextmanager
from dataclasses import replace
from urllib.parse import urlencode

from playwright.sync_api import expect

from harness.authority import HOLDER
from harness.curl import curl
from harness.inspection import NARROW
from harness.mailbox import ADDRESS
from harness.party import Request
from harness.phone import Phone
from harness.web_eid import install_extension

ISSUER = "Ministarstvo pravosuđa, uprave i digitalne transformacije"
NAMES = ("--given-name", "Anastazija-Magdalena", "--family-name", "Wolfeschlegelsteinhausenberger")
PARTY = "Hrvatski zavod za mirovinsko osiguranje, područna služba Split"
LONG_ADDRESS = "anastazija.magdalena.wolfeschlegelsteinhausenberger@posta.example.org"
BACK = "https://service.invalid/back"
ATTRIBUTES = "national_id,username,name,email,born,address,affiliation,unit"
PASSWORD = "Plavi-Jadran-1954"


def take(issuer, authority, browsers, tmp_path, language, visitor):
    """The holder must not be approved yet. `visitor` makes the `Portal` that checks each page."""
    chromium, other_chromium = browsers
    card = authority.issue("holder")
    issuer.configure(
        issuer_name=ISSUER,
        web_eid=True,
        ceiling="high",
        max_phones=2,
        password_needs_special=True,
        password_refuses_words=True,
        password_history=3,
        password_max_days=365,
        android_store="https://example.org/android",
        ios_store="https://example.org/ios",
    )
    issuer.command("person", "update", HOLDER, *NAMES)
    rules = ("--redirect-uri", BACK, "--attribute", ATTRIBUTES)
    added = json.loads(issuer.command("rp", "add", PARTY, *rules))
    party = replace(issuer.party, key=added["key"])
    first = Phone(tmp_path / "first", issuer)
    second = Phone(tmp_path / "second", issuer)
    chromium.insert(card, issuer.card_url, issuer.tls_ca)
    other_chromium.trust(issuer.tls_ca)

    with (
        issuer.serving(),
        chromium.open(**NARROW, language=language) as with_card,
        other_chromium.open(**NARROW, language=language) as without_card,
    ):
        home = visitor(with_card)
        away = visitor(without_card)
        application(home, issuer)
        activation(home, issuer.mailbox, first)
        replacement(home, second)
        open_pages(away)
        account(home, issuer.mailbox)
        changes_to_a_phone(home)
        own_data(home)
        password_reset(away, issuer.mailbox, first)
        service(away, home, issuer, added)
        approval_login(away, second)
        second_factor(away, issuer, second)
        password_login(away, second)
        activity(home, party, second)
        loss(away, home, issuer.mailbox)
        new_card(away, authority.issue("new", days_left=20))
        leaving(away, issuer)


def application(home, issuer):
    home.visit("/", "log-in")
    home.page.click("#log-in")
    home.see("accept-terms")
    home.follow("#accept-terms button", "not-approved")
    home.follow("a#apply", "born")
    expect(home.page.locator("#organisation")).to_be_hidden()
    home.page.click("#of-organisation summary")
    home.err("apply", born="2999-01-01", **{"organisation-number": "1"})
    expect(home.page.locator("#mistakes a")).to_have_count(2)
    home.page.fill("#born", "1985-01-01")
    home.page.fill("#organisation", "Example Company")
    home.submit("apply")
    home.see("sent")
    issuer.command("request", "approve", HOLDER)


def activation(home, mailbox, phone):
    home.visit("/phones", "activate")
    home.follow("#activate button", "activate")
    home.follow("#activate button", "email-code")
    mailbox.take_code()
    home.page.click("summary")
    home.follow("#resend button", "email-code")
    home.err("email-code", "12")
    home.submit("email-code", mailbox.take_code())
    home.see("qr")
    link = home.page.locator("#activation-link")
    assert link.bounding_box()["y"] < NARROW["height"], "who cannot scan must search for the link"
    activation = home.page.url
    home.page.click("summary")
    home.follow("#renew button", "qr")
    phone.scan(link.get_attribute("href"), "W" * 64)
    home.see("first-code")
    home.err("first-code", "12")
    home.submit("first-code", phone.fresh_code())
    home.see("activated")
    home.page.goto(activation)
    home.see("activation-done")


def replacement(home, phone):
    home.follow("main .button", "no-password")
    home.follow("a.replace", "replacing")
    phone.scan(home.declare(), "Đurđa O'Neil <b>")
    home.confirm(phone.fresh_code(), "delete-old")
    home.visit("/activate", "no-room")


def open_pages(away):
    for path, landmark in [
        ("/help", "help"),
        ("/practice", "practice"),
        ("/terms", "terms"),
        ("/a", "install"),
        ("/not-me", "misuse"),
        ("/done/no-phone-to-suspend", "no-phone-to-suspend"),
        ("/nowhere", "problem-not-found"),
        ("/phones", "problem-not-logged-in"),
        ("/login/finish", "login-not-finished"),
        ("/login/card", "card-no_certificate"),
        ("/not-me/spent", "link-unusable"),
        ("/undo/spent", "undo-unusable"),
        ("/done/own-phone-deleted", "own-phone-deleted"),
        ("/done/phone-replaced", "phone-replaced"),
    ]:
        away.visit(path, landmark)


def account(home, mailbox):
    home.visit("/account", "account")
    home.visit("/account/username", "new-username")
    home.err("new-username", username="1")
    home.submit("new-username", username="a" * 40)
    home.visit("/account/password", "set-password")
    home.err("set-password", password="short", repeat="short")
    home.submit("set-password", password=PASSWORD, repeat=PASSWORD)

    mailbox.addresses.add(LONG_ADDRESS)
    home.visit("/account/email/code", "address-code-ended")
    home.visit("/account/email", "new-email")
    home.err("new-email", email="nobody")
    home.submit("new-email", email=LONG_ADDRESS)
    home.see("address-code")
    home.err("address-code", "12")
    home.submit("address-code", mailbox.take_code(LONG_ADDRESS))
    home.see("done-email")


def changes_to_a_phone(home):
    home.visit("/phones", "no-room")
    home.follow("a.rename >> nth=0", "rename")
    home.err("rename", name="")
    home.submit("rename", name="M" * 64)
    home.see("done-name")
    home.follow("a.level >> nth=0", "raise")
    home.follow("#raise button", "done-level")


def own_data(home):
    home.visit("/data/correction", "correction")
    home.err("correction", text="")
    home.submit("correction", text=f"I have moved.\n{'Dugouličnagornjogradska' * 4} 1")
    home.see("request-filed")
    home.visit("/data/deletion", "deletion")
    home.submit("deletion")
    home.visit("/data", "requests")
    home.follow("#withdraw-deletion button", "done-withdrawal")
    home.follow("#accepted-terms a", "terms")


def password_reset(away, mailbox, phone):
    away.visit("/reset", "reset")
    away.err("reset")
    away.submit("reset", username=HOLDER)
    away.see("link-mailed")
    away.visit(mailbox.take_link("/reset", LONG_ADDRESS), "reset-code")
    away.err("reset-code", "12")
    away.submit("reset-code", phone.fresh_code())
    away.see("set-password")
    away.err("set-password", password=PASSWORD, repeat="another")
    away.submit("set-password", password=f"{PASSWORD}!", repeat=f"{PASSWORD}!")
    away.see("password-reset")


@contextmanager
def without_scripts(visitor):
    """Pages then wait for their buttons."""
    empty_script = {"content_type": "text/javascript", "body": ""}
    visitor.page.route("**/watch.js*", lambda route: route.fulfill(**empty_script))
    yield
    visitor.page.unroute("**/watch.js*")


def service(away, home, issuer, party):
    request = {"client_id": party["id"], "redirect_uri": BACK, "response_type": "code"}
    request |= {"scope": "openid profile email address", "response_mode": "form_post"}
    request |= {"nonce": "n"}
    address = f"/oidc/authorize?{urlencode(request)}"
    away.visit(address, "sso-login")
    away.page.click("#without-camera summary")
    away.follow("#approved button", "note")
    away.visit("/oidc/continue?attempt=spent", "sso-ran-out")
    for path in ("/oidc/authorize", f"/oidc/logout?state={'x' * 8001}"):
        away.visit(path, "sso-invalid")
    home.visit("/login/card?next=/oidc/logout", "sso-logout")
    home.follow("#sso-logout button", "logged-out")
    away.visit("/oidc/logout", "logged-out")
    home.visit("/login/card", "log-out")
    with without_scripts(home):
        for form in ("cancel", "disagree", "agree"):
            home.visit(address, "released")
            consent = home.page.url
            home.follow(f"#{form} button", "return")

    exchange = {"grant_type": "authorization_code", "redirect_uri": BACK}
    exchange |= {"code": home.page.get_attribute("[name=code]", "value")}
    options = ("--user", f"{party['id']}:{party['key']}", "--data", urlencode(exchange))
    assert curl(f"{issuer.url}/oidc/token", issuer.tls_ca, *options)[0] == 200
    home.page.goto(consent)
    home.see("sso-done")
    home.visit("/phones", "log-out")
    home.follow("#log-out button", "untold")


def approval_login(away, phone):
    away.visit("/login", "login-qr")
    with without_scripts(away):
        away.page.reload()
        phone.log_in(away.page.get_attribute("#login-link", "href"))
        away.page.click("#without-camera summary")
        away.follow("#approved button", "log-out")
    away.visit("/account/password", "problem-log-in-again")
    away.visit("/phones", "log-out")
    away.follow("#log-out button", "logged-out")
    away.visit("/login/approval", "approval-login")
    away.err("approval-login")
    away.submit("approval-login", username=HOLDER)
    away.see("number")
    away.follow("#approved button", "early")
    phone.decline("--not-me")
    away.see("approval-over")


def second_factor(away, issuer, phone):
    flags = ("--second-factor", "--redirect-uri", BACK)
    party = json.loads(issuer.command("rp", "add", "Example University", *flags))
    issuer.clock.skip(1)
    request = {"client_id": party["id"], "redirect_uri": BACK, "response_type": "code"}
    request |= {"scope": "openid", "nonce": "n", "response_mode": "form_post"}

    def push(name, landmark):
        form = urlencode(request | {"login_hint": name, "client_secret": party["key"]})
        pushed = json.loads(curl(f"{issuer.url}/oidc/par", issuer.tls_ca, "--data", form)[1])
        away.visit(f"/oidc/authorize?{urlencode(pushed | {'client_id': party['id']})}", landmark)

    away.visit(f"/oidc/authorize?{urlencode(request | {'login_hint': HOLDER})}", "second-factor")
    push("nobody", "second-factor-no-phone")
    push(HOLDER, "second-factor-named")
    away.follow("#type-code", "phone-code")
    away.err("phone-code", "12")
    with without_scripts(away):
        away.submit("phone-code", phone.fresh_code())
        away.see("return")
    push(HOLDER, "second-factor-named")
    away.follow("#send-prompt button", "number")
    phone.decline()
    away.see("approval-over")


def password_login(away, phone):
    away.visit("/login/password", "password-login")
    away.err("password-login", username=HOLDER, password="wrong")
    away.submit("password-login", password=f"{PASSWORD}!")
    away.see("login-code")
    away.err("login-code", "12")
    away.submit("login-code", phone.fresh_code())
    away.visit("/account/email", "problem-needs-card")


def activity(home, party, phone):
    Request(party, "Pay 120.00 EUR\nto " + "W" * 80)
    phone.decline("--not-me")
    for _ in range(5):
        assert party.verify("000000")[0] == 403
    home.visit("/login/card?next=/activity", "allowances")
    expect(home.page.locator("#sessions li")).to_have_count(2)
    expect(home.page.locator("#holds li, #consents li")).to_have_count(2)
    expect(home.page.locator("#events blockquote").first).to_be_visible()
    home.follow("#sessions button", "done-session")
    home.follow("#refill-1 button", "done-refill")
    home.follow("#withdraw-1 button", "done-withdrawn")
    home.follow("#older", "events")


def loss(away, home, mailbox):
    away.visit("/lost", "lost")
    away.follow("#by-password", "lost-password")
    away.err("lost-password")
    away.visit("/lost/mail", "lost-mail")
    away.err("lost-mail")
    away.submit("lost-mail", username=HOLDER)
    away.see("link-mailed")
    away.visit(mailbox.take_link("/not-me", LONG_ADDRESS), "not-me")
    away.follow("#not-me button", "phones-suspended")
    away.visit("/lost/password", "lost-password")
    away.submit("lost-password", username=HOLDER, password=f"{PASSWORD}!")
    away.see("phones-suspended")
    away.visit("/login/password", "password-login")
    away.submit("password-login", username=HOLDER, password=f"{PASSWORD}!")
    away.submit("login-code", "000000")
    away.see("code-no-phone")

    home.visit("/login/card", "delete-phone")
    expect(home.page.locator(".phones .suspended")).to_have_count(2)
    home.follow("a.found >> nth=0", "found")
    home.follow("#found button", "done-found")
    home.visit("/phones", "delete-phone")


def new_card(away, card):
    install_extension(away.page, card, errors=["ERR_WEBEID_USER_CANCELLED"])
    away.visit("/login/web-eid", "web-eid")
    away.page.click("#web-eid button")
    away.see("web-eid-failed")
    away.follow("#web-eid button", "choose-phones")
    away.follow("#choose-phones button", "carry-over")
    away.err("carry-over")
    away.page.check("#phone-1")
    away.page.check("#phone-2")
    away.follow("#carry-over button", "carried-over")


def leaving(away, issuer):
    away.visit(
        away.page.get_attribute("#delete-phone", "action").replace("delete", "replaced"),
        "delete-old",
    )
    away.follow("#delete-old button", "deleted-others-suspended")
    away.follow("main .button", "delete-phone")
    away.delete_phone()
    away.follow("#log-out button", "logged-out")
    away.visit(issuer.mailbox.take_link("/undo", ADDRESS), "undo")
    away.follow("#undo button", "email-restored")
    away.press("#language button")
