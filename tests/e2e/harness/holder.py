"""A holder with an active phone, set up without a browser, for the tests of relying parties."""

import html
import re
import ssl
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import httpx2

from harness.authority import Card
from harness.installation import Installation
from harness.oathtool import oathtool
from harness.phone import Phone
from harness.programs import TIMEOUT_SECONDS
from harness.steps import STEP_SECONDS

USERNAME = "ana"
PASSWORD = "Plavi-Jadran-1954"
SENDING_SECONDS = 5


class Holder(Phone):
    """Has accepted the terms and activated this phone."""

    def __init__(self, directory: Path, issuer: Installation, card: Card) -> None:
        super().__init__(directory, issuer.tls_ca)
        self._issuer = issuer
        self._card = card
        with self._logged_in() as portal:
            _submit(portal, portal.get("/terms"), "accept-terms")
            page = _submit(portal, portal.get("/activate"), "activate")
            page = _submit(portal, page, "email-code", code=issuer.mailbox.take_code())
            [link] = re.findall(r'<a (?=[^>]*id="activation-link")[^>]*href="(.*?)"', page.text)
            self.scan(html.unescape(link), "Pixel 8")
            self._seed = self.seed()
            _submit(portal, portal.get(page.url), "first-code", code=self.unused_code())

    def choose_name_and_password(self) -> None:
        with self._logged_in() as portal:
            _submit(portal, portal.get("/account/username"), "new-username", username=USERNAME)
            page = portal.get("/account/password")
            _submit(portal, page, "set-password", password=PASSWORD, repeat=PASSWORD)

    def unused_code(self) -> str:
        """The present code. The issuer is made to forget its use, to save waiting for the next."""
        left = STEP_SECONDS - time.time() % STEP_SECONDS
        if left < SENDING_SECONDS:
            time.sleep(left)
        self._issuer.database.query("UPDATE seed SET last_step = last_step - 1")
        return oathtool(self._seed, int(time.time()))

    def approvals(self) -> list[dict[str, Any]]:
        return self._run("approvals")

    def approve(self, number: str) -> None:
        self._run("approve", number)

    def decline(self) -> None:
        self._run("decline")

    @contextmanager
    def _logged_in(self) -> Iterator[httpx2.Client]:
        tls = ssl.create_default_context(cafile=self._issuer.tls_ca)
        tls.load_cert_chain(self._card.certificate, self._card.key)
        with httpx2.Client(
            base_url=self._issuer.url,
            verify=tls,
            trust_env=False,
            follow_redirects=True,
            timeout=TIMEOUT_SECONDS,
        ) as portal:
            portal.get("/login/card").raise_for_status()
            yield portal


def mistyped(code: str) -> str:
    return f"{(int(code) + 1) % 1_000_000:06}"


def _submit(
    portal: httpx2.Client, page: httpx2.Response, form: str, **fields: str
) -> httpx2.Response:
    found = re.search(rf'(?s)<form id="{form}"[^>]* action="(.*?)"(.*?)</form>', page.text)
    assert found, f"no form {form} in {page.text}"
    hidden = dict(re.findall(r'type="hidden" name="(.*?)" value="(.*?)"', found[2]))
    origin = {"Origin": str(portal.base_url).rstrip("/")}
    return portal.post(found[1], data=hidden | fields, headers=origin).raise_for_status()
