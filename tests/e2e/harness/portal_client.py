"""The portal's steps, taken without a browser."""

import html
import re
import ssl
from collections.abc import Iterator
from contextlib import contextmanager

import httpx2

from harness.authority import Card
from harness.installation import Installation
from harness.programs import TIMEOUT_SECONDS


class PortalClient:
    """A holder's session."""

    def __init__(self, client: httpx2.Client, issuer: Installation) -> None:
        self._client = client
        self._issuer = issuer
        self._activation = ""

    def get(self, address: str) -> httpx2.Response:
        return self._client.get(address).raise_for_status()

    def submit(self, address: str, form: str, **fields: str) -> httpx2.Response:
        page = self.get(address).text
        found = re.search(rf'(?s)<form id="{form}"[^>]* action="(.*?)"(.*?)</form>', page)
        assert found, f"no form {form} in {page}"
        hidden = dict(re.findall(r'type="hidden" name="(.*?)" value="(.*?)"', found[2]))
        origin = {"Origin": self._issuer.url}
        return self._client.post(found[1], data=hidden | fields, headers=origin).raise_for_status()

    def request_link(self) -> str:
        """Begins an activation, and returns the link in its QR code."""
        self._activation = self.submit("/activate", "activate").url.path
        page = self.submit(self._activation, "email-code", code=self._issuer.mailbox.take_code())
        [link] = re.findall(r'<a (?=[^>]*id="activation-link")[^>]*href="(.*?)"', page.text)
        return html.unescape(link)

    def qr_code(self) -> bytes:
        return self.get(f"{self._activation}/qr.png").content

    def confirm(self, code: str) -> None:
        assert 'id="activated"' in self.submit(self._activation, "first-code", code=code).text

    def delete_phone(self) -> None:
        [address, *_] = re.findall(r'action="(/phones/\w+/delete)"', self.get("/phones").text)
        self.submit(address, "confirm-delete")


@contextmanager
def logged_in(issuer: Installation, card: Card) -> Iterator[PortalClient]:
    """Logs in by card, and accepts the terms if they are asked for."""
    tls = ssl.create_default_context(cafile=issuer.tls_ca)
    tls.load_cert_chain(card.certificate, card.key)
    with httpx2.Client(
        base_url=issuer.url,
        verify=tls,
        trust_env=False,
        follow_redirects=True,
        timeout=TIMEOUT_SECONDS,
        # The server closes idle connections, and some tests restart it.
        limits=httpx2.Limits(max_keepalive_connections=0),
    ) as client:
        portal = PortalClient(client, issuer)
        if 'id="accept-terms"' in portal.get("/login/card").text:
            portal.submit("/terms", "accept-terms")
        yield portal
