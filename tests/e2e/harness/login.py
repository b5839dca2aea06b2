"""A card login through `curl`, and the pages that it ends on."""

from harness.authority import Card
from harness.curl import curl
from harness.installation import Installation

NO_CARD = ("We could not see your card", "is in the reader")
UNTRUSTED = ("This card is not accepted here", "which cards it accepts")
FOR_SIGNING = ("You picked signing, not logging in", "Pick the other one")
EXPIRED = ("Your card has expired for logins", "to renew it")
REVOKED = ("Your card has been cancelled", "Use your newest card")
ON_HOLD = ("Your card is on hold", "to lift the hold")
STATUS_UNKNOWN = ("We cannot check your card right now", "This is not your fault")


def log_in(issuer: Installation, card: Card | None, *options: str) -> tuple[int, str]:
    presented = ("--cert", card.certificate, "--key", card.key) if card else ()
    follow = ("--location", "--cookie", "")
    return curl(f"{issuer.url}/login/card", issuer.tls_ca, *follow, *presented, *options)


def assert_logged_in(answer: tuple[int, str]) -> None:
    """A holder who has yet to accept the terms is asked to."""
    status, page = answer
    assert status == 200, page
    assert 'id="accept-terms"' in page


def assert_refused(answer: tuple[int, str], heading: str, advice: str) -> None:
    status, page = answer
    assert status == 403, page
    assert f">{heading}</h1>" in page
    assert advice in page
