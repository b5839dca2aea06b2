"""A holder with an active phone, set up without a browser, for the tests of relying parties."""

import time
from pathlib import Path
from typing import Any

from harness.authority import Card
from harness.installation import Installation
from harness.oathtool import oathtool
from harness.phone import Phone
from harness.portal_client import logged_in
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
        with logged_in(issuer, card) as portal:
            self.scan(portal.request_link(), "Pixel 8")
            self._seed = self.seed()
            portal.confirm(self.unused_code())

    def choose_name_and_password(self) -> None:
        with logged_in(self._issuer, self._card) as portal:
            portal.submit("/account/username", "new-username", username=USERNAME)
            portal.submit("/account/password", "set-password", password=PASSWORD, repeat=PASSWORD)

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


def mistyped(code: str) -> str:
    return f"{(int(code) + 1) % 1_000_000:06}"
