"""Revocation lists and OCSP answers that `openssl` made."""

import pytest

from harness.authority import Authority
from harness.login import ON_HOLD, REVOKED, STATUS_UNKNOWN, assert_logged_in, assert_refused, log_in
from harness.publisher import publishing

pytestmark = pytest.mark.parametrize("engine", ["sqlite"])


@pytest.fixture
def ca(tmp_path_factory):
    """An authority that the installation does not trust yet."""
    return Authority(tmp_path_factory.mktemp("ca"), "Second CA")


@pytest.fixture
def publisher(ca):
    with publishing(ca) as started:
        yield started


def trust(issuer, ca, *options):
    issuer.command("trust", "add", ca.certificate, "--any-policy", *options)


def three_cards(ca, *extensions):
    """A good card, a revoked one and one on hold."""
    cards = [ca.issue(name, extensions=extensions) for name in ("good", "revoked", "held")]
    ca.revoke(cards[1])
    ca.hold(cards[2])
    return cards


def assert_told_apart(issuer, cards):
    good, revoked, held = cards
    assert_logged_in(log_in(issuer, good))
    assert_refused(log_in(issuer, revoked), *REVOKED)
    assert_refused(log_in(issuer, held), *ON_HOLD)


@pytest.mark.parametrize("form", ["PEM", "DER"])
@pytest.mark.parametrize("source", ["file", "url"])
def test_a_list_from_the_operator(installation, ca, publisher, tmp_path, source, form):
    file = tmp_path / "list"
    file.write_bytes(ca.crl_as(form))
    trust(installation, ca, "--crl", file if source == "file" else f"{publisher.url}/{form}")

    def refresh():
        if source == "file":
            (tmp_path / "new").write_bytes(ca.crl_as(form))
            (tmp_path / "new").replace(file)
        installation.command("trust", "refresh")

    with installation.serving():
        cards = three_cards(ca)
        refresh()
        assert_told_apart(installation, cards)

        ca.lift_holds()
        refresh()
        assert_logged_in(log_in(installation, cards[2]))
        assert_refused(log_in(installation, cards[1]), *REVOKED)


def test_a_list_that_the_cards_name(installation, ca, publisher):
    trust(installation, ca)
    cards = three_cards(ca, f"crlDistributionPoints = URI:{publisher.url}/DER")
    with installation.serving():
        assert_told_apart(installation, cards)


def test_a_responder_that_the_cards_name(installation, ca, publisher):
    trust(installation, ca)
    cards = three_cards(ca, f"authorityInfoAccess = OCSP;URI:{publisher.url}")
    with installation.serving():
        assert_told_apart(installation, cards)
    assert publisher.answers_given == 3


@pytest.mark.parametrize("key", ["P-384", "RSA"])
def test_a_delegated_responder(installation, ca, publisher, key):
    trust(installation, ca, "--ocsp", publisher.url)
    publisher.signer = ca.issue("responder", purpose="ocsp", key=key)
    cards = three_cards(ca)
    with installation.serving():
        assert_told_apart(installation, cards)


@pytest.mark.parametrize("signer", ["another card", "another CA's responder"])
def test_a_signer_that_the_ca_did_not_delegate_to(
    installation, ca, publisher, tmp_path_factory, signer
):
    trust(installation, ca, "--ocsp", publisher.url)
    if signer == "another card":
        publisher.signer = ca.issue("signer")
    else:
        # It has the trusted CA's name, but not its key.
        stranger = Authority(tmp_path_factory.mktemp("stranger"), "Second CA")
        publisher.signer = stranger.issue("signer", purpose="ocsp")
    with installation.serving():
        assert_refused(log_in(installation, ca.issue("first")), *STATUS_UNKNOWN)
        assert publisher.answers_given == 1

        publisher.signer = None
        assert_logged_in(log_in(installation, ca.issue("second")))


def test_a_responder_with_a_certificate_of_its_own(installation, ca, publisher, tmp_path_factory):
    stranger = Authority(tmp_path_factory.mktemp("stranger"), "Validation Service")
    responder, sibling = (stranger.issue(name, purpose="ocsp") for name in ("own", "sibling"))
    trust(installation, ca, "--ocsp", publisher.url, "--ocsp-certificate", responder.certificate)
    with installation.serving():
        publisher.signer = responder
        assert_told_apart(installation, three_cards(ca))
        publisher.signer = sibling
        assert_refused(log_in(installation, ca.issue("later")), *STATUS_UNKNOWN)
    assert "--ocsp-certificate" in installation.log.read_text()


def test_the_list_decides_once_the_responder_is_down(installation, ca, publisher):
    cards = three_cards(ca)
    trust(installation, ca, "--ocsp", publisher.url, "--crl", ca.crl)
    with installation.serving():
        assert_logged_in(log_in(installation, ca.issue("earlier")))
        assert publisher.answers_given == 1

        publisher.stop()
        assert_told_apart(installation, cards)


def test_with_no_responder_and_no_list_the_holder_is_not_blamed(installation, ca, publisher):
    trust(installation, ca, "--ocsp", publisher.url)
    with installation.serving():
        assert_logged_in(log_in(installation, ca.issue("earlier")))

        publisher.stop()
        assert_refused(log_in(installation, ca.issue("later")), *STATUS_UNKNOWN)


@pytest.mark.parametrize("evidence", ["--crl", "--ocsp"])
def test_a_ca_that_signs_with_p521_and_sha512(installation, tmp_path_factory, evidence):
    ca = Authority(tmp_path_factory.mktemp("p521"), "P-521 CA", key="P-521", digest="sha512")
    cards = three_cards(ca)
    with publishing(ca) as publisher:
        trust(installation, ca, evidence, f"{publisher.url}/DER")
        with installation.serving():
            assert_told_apart(installation, cards)


def test_a_phone_stops_when_its_card_is_revoked(issuer, authority, card, portal, phone, tmp_path):
    portal.log_in()
    portal.request_link()
    screenshot = tmp_path / "screen.png"
    portal.page.screenshot(path=screenshot)
    phone.scan(screenshot, "My phone")
    code = phone.fresh_code()
    portal.confirm(code)
    assert [each["standing"] for each in phone.sync()] == ["active"]

    authority.revoke(card)
    issuer.command("trust", "refresh")
    assert issuer.party.verify(code) == (403, {"accepted": False, "reason": "no_credential"})
    assert "has been cancelled by the office" in issuer.mailbox.take("My phone has stopped working")
    assert [each["standing"] for each in phone.sync()] == ["ended"]
    portal.visit("/", "log-in")
