"""Card logins through nginx, Apache and HAProxy, set up as docs/run/proxies.md says."""

import ssl
import tomllib
from base64 import b64encode
from urllib.parse import quote

import pytest

from harness.authority import Authority
from harness.curl import curl
from harness.login import (
    EXPIRED,
    FOR_SIGNING,
    NO_CARD,
    UNTRUSTED,
    assert_logged_in,
    assert_refused,
    log_in,
)
from harness.proxy import behind_proxy
from harness.tls import Client

pytestmark = [
    pytest.mark.parametrize("engine", ["sqlite"]),
    pytest.mark.parametrize("form", ["nginx", "apache", "haproxy", "rfc9440"]),
]


@pytest.fixture
def issuer(installation, form, tmp_path_factory):
    with behind_proxy(installation, form, tmp_path_factory.mktemp("proxy")):
        yield installation


def header(form, card):
    """The header that the proxy would write for the card."""
    pem = card.certificate.read_text()
    der = b64encode(ssl.PEM_cert_to_DER_cert(pem)).decode()
    return {
        "nginx": f"X-SSL-Client-Cert: {quote(pem)}",
        "apache": f"X-SSL-Client-Cert: {' '.join(pem.splitlines())}",
        "haproxy": f"X-SSL-Client-Cert: {der}",
        "rfc9440": f"Client-Cert: :{der}:",
    }[form]


def test_a_card_logs_in_and_its_own_address_is_logged(issuer, authority):
    sender = ("--ipv4", "--interface", "127.0.0.2", "--header", "X-Forwarded-For: 192.0.2.1")
    assert_logged_in(log_in(issuer, authority.issue("card"), *sender))
    events = issuer.command("audit", "export")
    assert "127.0.0.2" in events
    assert "192.0.2.1" not in events


def test_cardpass_explains_an_untrusted_card(issuer, tmp_path_factory):
    stranger = Authority(tmp_path_factory.mktemp("stranger"), "Example Citizen CA")
    assert_refused(log_in(issuer, stranger.issue("card")), *UNTRUSTED)


@pytest.mark.parametrize(
    ("fault", "page", "alert"),
    [
        ({"purpose": "signing"}, FOR_SIGNING, "unsupported certificate"),
        ({"days_left": -1}, EXPIRED, "certificate expired"),
    ],
    ids=["signing", "expired"],
)
def test_an_unfit_certificate_is_refused(issuer, authority, form, fault, page, alert):
    card = authority.issue("card", **fault)
    if form == "apache":
        # It has no setting that lets these through.
        with pytest.raises(AssertionError, match=f"alert {alert}"):
            log_in(issuer, card)
    else:
        assert_refused(log_in(issuer, card), *page)


def test_a_header_from_the_client_logs_nobody_in(issuer, authority, form, tmp_path_factory):
    forged = ("--header", header(form, authority.issue("card")))
    assert_refused(log_in(issuer, None, *forged), *NO_CARD)
    stranger = Authority(tmp_path_factory.mktemp("stranger"), "Another CA")
    assert_refused(log_in(issuer, stranger.issue("card"), *forged), *UNTRUSTED)

    # The header itself is sound: from the proxy's address it gets a ticket.
    settings = tomllib.loads((issuer.data / "cardpass.toml").read_text())
    [behind] = settings["card_listen"]
    _, head = curl(f"http://{behind}/?browser={'0' * 64}", issuer.tls_ca, "--include", *forged)
    assert f"{issuer.url}/login/finish?ticket=" in head


def test_only_the_portal_resumes_sessions_and_keeps_connections(issuer, authority):
    card = authority.issue("card")
    portal, card_port = (Client(url, issuer.tls_ca, card) for url in (issuer.url, issuer.card_url))
    assert (portal.resumes(), portal.stays_connected()) == (True, True)
    assert (card_port.resumes(), card_port.stays_connected()) == (False, False)
