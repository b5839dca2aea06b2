"""Logging in with a Web eID token that `openssl` signed."""

import html
import json
import re
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from harness.curl import curl
from harness.login import FOR_SIGNING, assert_logged_in, assert_refused
from harness.portal import Portal
from harness.web_eid import install_extension, sign

pytestmark = pytest.mark.parametrize("engine", ["sqlite"])

NOT_FINISHED = ("The login could not be finished", "was used before, or began in another browser")
BAD_SIGNATURE = ("We could not accept your card’s answer", "the address in your browser is ours")


@pytest.fixture
def issuer(installation):
    installation.configure(web_eid=True)
    with installation.serving():
        yield installation


class Browser:
    """`curl` with a cookie jar of its own."""

    def __init__(self, issuer, jar):
        self._issuer = issuer
        self._cookies = ("--cookie", jar, "--cookie-jar", jar)

    def call(self, *options):
        address = f"{self._issuer.url}/login/web-eid"
        return curl(address, self._issuer.tls_ca, "--location", *self._cookies, *options)

    def challenge(self):
        [challenge] = re.findall(r'name="challenge" value="(.+?)"', self.call()[1])
        return html.unescape(challenge)

    def post(self, challenge, token):
        form = urlencode({"challenge": challenge, "token": json.dumps(token)})
        return self.call("--header", f"Origin: {self._issuer.url}", "--data", form)


@pytest.fixture
def browser(installation, tmp_path):
    return Browser(installation, tmp_path / "cookies")


@pytest.mark.parametrize(
    ("algorithm", "key"), [("ES384", "P-384"), ("PS256", "RSA"), ("RS256", "RSA")]
)
def test_a_token_logs_in_once(issuer, authority, browser, algorithm, key):
    challenge = browser.challenge()
    token = sign(authority.issue("card", key=key), algorithm, issuer.url, challenge)
    assert_logged_in(browser.post(challenge, token))
    assert_refused(browser.post(challenge, token), *NOT_FINISHED)
    assert "the challenge has been answered before" in issuer.command("audit", "export")


def test_a_token_for_another_origin_or_challenge(issuer, card, browser):
    other, challenge = browser.challenge(), browser.challenge()
    for signed in [
        ("https://example.org", challenge),
        (issuer.card_url, challenge),
        (issuer.url, other),
    ]:
        assert_refused(browser.post(challenge, sign(card, "ES384", *signed)), *BAD_SIGNATURE)
    assert_logged_in(browser.post(challenge, sign(card, "ES384", issuer.url, challenge)))


def test_a_token_in_another_browser(issuer, card, browser, tmp_path):
    challenge = browser.challenge()
    token = sign(card, "ES384", issuer.url, challenge)
    other = Browser(issuer, tmp_path / "other-cookies")
    other.challenge()
    assert_refused(other.post(challenge, token), *NOT_FINISHED)
    assert_logged_in(browser.post(challenge, token))


def test_the_certificate_is_checked_like_any_other(issuer, authority, browser):
    challenge = browser.challenge()
    token = sign(authority.issue("card", purpose="signing"), "ES384", issuer.url, challenge)
    assert_refused(browser.post(challenge, token), *FOR_SIGNING)


def test_the_way_without_the_extension_keeps_the_errand(issuer):
    _, page = curl(f"{issuer.url}/login/web-eid?for=office", issuer.tls_ca)
    assert 'href="/login/card?for=office"' in page


def test_it_is_off_by_default(installation, browser):
    with installation.serving():
        assert browser.call()[0] == 404
        assert browser.post("challenge", {})[0] == 404
        status, page = curl(installation.url, installation.tls_ca)
    assert status == 200
    assert "/login/web-eid" not in page


def test_the_page_without_the_extension_and_then_with_it(issuer, card, chromium):
    chromium.trust(issuer.tls_ca)
    with chromium.open(width=360, height=740) as page:
        portal = Portal(page, issuer)
        portal.visit("/", "log-in-web-eid")
        page.click("#log-in-web-eid")
        portal.see("web-eid")
        alert = page.locator("[role=alert] p:visible")
        expect(alert).to_have_count(0)
        page.click("#web-eid button")
        expect(alert).to_contain_text("Install its app and its browser extension")

        install_extension(page, card, errors=["ERR_WEBEID_USER_CANCELLED"])
        page.reload()
        page.click("#web-eid button")
        expect(alert).to_contain_text("The card did not log you in")
        portal.submit("web-eid")
        portal.see("accept-terms")
